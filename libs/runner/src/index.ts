export { listModels, nudgeOwner, readAccount, redeemReset } from './account';
export { checkConfig, type ConfigFinding, type ConfigVerdict } from './check-config';
export { CodexRunner } from './codex-runner';
export { type DeviceCode, signInWithDeviceCode } from './device-login';
export { PrivateCodex } from './private-codex';
export * from './runner';
export { refreshedLogin } from './single-refresh';
