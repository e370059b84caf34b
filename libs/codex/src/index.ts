export * from './auth-json';
export * from './decode-text';
export * from './home';
export * from './instant';
export * from './json';
export * from './rollout-files';
export * from './rollout-usage';
export * from './version';
