import { type RunningServer, startServer } from '@codex-fleet/api';
import { mintLoginLink } from '@codex-fleet/api/admin-access';
import { processOptions, runUntilSignalled } from './lifetime';
import { tuneHeap } from './tune-heap';

function signInLines(server: RunningServer, showLink: boolean): string[] {
  if (server.adminAccessMode !== 'token')
    return [`Console: ${server.consoleUrl} (admin access: ${server.adminAccessMode})`];
  if (!showLink) return [`Console: ${server.consoleUrl} ("codex-fleet login-link" prints a sign-in link)`];
  const { url, minutes } = mintLoginLink(process.env, server.port);
  return ['', `Sign in with this link. It works once, within ${minutes} minutes:`, '', `  ${url}`, ''];
}

export async function serve({ showLink }: { showLink: boolean }): Promise<void> {
  tuneHeap();
  const server = await startServer(processOptions());
  const banner = [`Codex Fleet ${PACKAGE_VERSION} is listening on ${server.url}`, `Data: ${server.dataDir}`];
  await runUntilSignalled(server, [...banner, ...signInLines(server, showLink)]);
}
