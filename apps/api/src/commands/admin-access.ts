// What a command can use without loading Nest and TypeORM, which take most of a second.
export { mintLoginLink } from '../platform/access/mint-login-link';
export { StartupError } from '@codex-fleet/backend/startup-error';
export { adminAddress } from '../platform/access/admin-address';
