export { FleetClient, FleetRefused, FleetUnavailable } from './fleet-client';
export { LoginSync } from './login/login-sync';
export { StateFile } from './state-file';
export { UsageReporter } from './usage/usage-reporter';
