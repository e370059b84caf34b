import { isLoopbackHost } from '@codex-fleet/backend/addresses';
import { accessSync, constants } from 'node:fs';
import { join } from 'node:path';
import type { GatewayConfig } from './gateway-config';

const SERVER_SECRETS = ['encryption.key', 'admin-token', 'fleet.sqlite'];
const SHORTEST_SAFE_TOKEN = 16;

function isReadable(path: string): boolean {
  try {
    accessSync(path, constants.R_OK);
    return true;
  } catch {
    return false;
  }
}

export function* startUpWarnings({ env, token }: GatewayConfig): Generator<string> {
  if (SERVER_SECRETS.some((name) => isReadable(join(env.DATA_DIR, name))))
    yield `This user can read the fleet server's data in ${env.DATA_DIR}, and so can any thread. Run the gateway as another user.`;
  if (!isLoopbackHost(env.HOST))
    yield `HOST is ${env.HOST}, so the token crosses the network in clear. Put a TLS proxy or a tunnel in front.`;
  if (env.WEBUI_OPEN)
    yield `With WEBUI_OPEN, any program on this machine can read your sessions${env.WEBUI_TOKEN ? '' : ' and run commands as you'}.`;
  if (token.length < SHORTEST_SAFE_TOKEN)
    yield `CODEX_AUTH_TOKEN has fewer than ${SHORTEST_SAFE_TOKEN} characters, and whoever guesses it can run commands here.`;
}
