import { type RunningServer, startServer } from '@codex-fleet/api';
import { mintLoginLink } from '@codex-fleet/api/admin-access';
import { StartupError } from '@codex-fleet/backend/startup-error';
import type { AddedAddress } from '@codex-fleet/contracts';
import { processOptions, runUntilSignalled } from './lifetime';
import { tuneHeap } from './tune-heap';

const addressLine = ({ url, listens_on }: AddedAddress): string =>
  `Other machines: ${url}${listens_on ? '' : ' (on all interfaces)'}`;

function signInLines(server: RunningServer, showLink: boolean): string[] {
  if (server.adminAccessMode !== 'token')
    return [`Console: ${server.consoleUrl} (admin access: ${server.adminAccessMode})`];
  if (!showLink) return [`Console: ${server.consoleUrl} ("codex-fleet login-link" prints a sign-in link)`];
  const { url, minutes } = mintLoginLink(process.env, server.port);
  return ['', `Sign in with this link. It works once, within ${minutes} minutes:`, '', `  ${url}`, ''];
}

export interface ServeFlags {
  loginLink?: true;
  listen?: string;
  allInterfaces?: true;
  newAuthority?: true;
}

export async function serve({ loginLink, listen, allInterfaces, newAuthority }: ServeFlags): Promise<void> {
  if (allInterfaces && listen === undefined) throw new StartupError('--all-interfaces needs --listen ADDRESS:PORT.');
  tuneHeap();
  const server = await startServer({
    ...processOptions(),
    newAuthority,
    listen: listen === undefined || listen === 'off' ? listen : { address: listen, all_interfaces: allInterfaces },
  });
  await runUntilSignalled(server, [
    `Codex Fleet ${PACKAGE_VERSION} is listening on ${server.url}`,
    ...server.addresses.map(addressLine),
    `Data: ${server.dataDir}`,
    ...server.warnings.map((warning) => `Warning: ${warning}`),
    // A link is a secret, and output that is not a terminal usually ends up in a log.
    ...signInLines(server, loginLink ?? process.stderr.isTTY),
  ]);
}
