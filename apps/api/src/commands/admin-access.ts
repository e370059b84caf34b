// How a command reaches a running server as its admin. It must not load Nest and TypeORM, which take most of a second.
export { mintLoginLink } from '../platform/access/mint-login-link';
export { adminAddress } from '../platform/access/admin-address';
