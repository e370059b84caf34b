import { type RunningServer, startServer } from '@codex-fleet/api';
import { mintLoginLink } from '@codex-fleet/api/light';
import { fileURLToPath } from 'node:url';

function signInLines(server: RunningServer, showLink: boolean): string[] {
  if (server.adminAccessMode !== 'token')
    return [`Console: ${server.consoleUrl} (admin access: ${server.adminAccessMode})`];
  if (!showLink) return [`Console: ${server.consoleUrl} ("codex-fleet login-link" prints a sign-in link)`];
  const { url, minutes } = mintLoginLink(process.env, server.port);
  return ['', `Sign in with this link. It works once, within ${minutes} minutes:`, '', `  ${url}`, ''];
}

export async function serve({ showLink }: { showLink: boolean }): Promise<void> {
  const distDir = fileURLToPath(new URL('..', import.meta.url));
  const server = await startServer({ env: process.env, version: PACKAGE_VERSION, distDir });

  // Ctrl-C under npm arrives twice, so a repeat must not cut the shutdown short.
  const stopRequested = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  const banner = [`Codex Fleet ${PACKAGE_VERSION} is listening on ${server.url}`, `Data: ${server.dataDir}`];
  console.error(['', ...banner, ...signInLines(server, showLink)].join('\n'));

  await stopRequested;
  console.error('Stopping…');
  await server.stop();
}
