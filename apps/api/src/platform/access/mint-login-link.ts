import { StartupError } from '@codex-fleet/backend/startup-error';
import { Config } from '../config/config';
import { configOfRunningServer } from '../config/running-server';
import { AdminToken } from './admin-token';
import { createLoginCode, LINK_MINUTES } from './login-code';

export interface LoginLink {
  url: string;
  minutes: number;
}

/** The code goes in the fragment, which browsers send to no server, so it reaches no proxy's log. */
export function mintLoginLink(variables: NodeJS.ProcessEnv, port?: number): LoginLink {
  const config = port === undefined ? configOfRunningServer(variables) : new Config(variables);
  if (config.adminAccessMode !== 'token') {
    throw new StartupError(`Sign-in links need ADMIN_ACCESS_MODE=token, and the mode is ${config.adminAccessMode}.`);
  }
  const code = createLoginCode(AdminToken.read(config), Date.now());
  return { url: `${config.consoleUrl(port)}#sign-in=${code}`, minutes: LINK_MINUTES };
}
