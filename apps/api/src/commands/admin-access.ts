// What a command can use without loading Nest and TypeORM, which take most of a second.
export { mintLoginLink } from './access/mint-login-link';
export { StartupError } from '@codex-fleet/service/startup-error';
export { adminAddress } from './access/admin-address';
