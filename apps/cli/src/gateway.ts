import { startGateway } from '@codex-fleet/gateway';
import { processOptions, runUntilSignalled } from './lifetime';

export interface GatewayFlags {
  allowShell?: true;
  allowPlugins?: true;
  allowLogin?: true;
}

export async function gateway({ allowShell, allowPlugins, allowLogin }: GatewayFlags): Promise<void> {
  const permissions = ([allowShell && 'shell', allowPlugins && 'plugins', allowLogin && 'login'] as const).flatMap(
    (permission) => permission ?? [],
  );
  const running = await startGateway({ ...processOptions(), cwd: process.cwd(), permissions });
  const { url, workspaceRoots, fleetUrl, generatedToken, warnings, chatLink } = running;
  await runUntilSignalled(running, [
    `The Codex Fleet ${PACKAGE_VERSION} gateway is listening on ${url}`,
    `Workspace: ${workspaceRoots.join(', ')}`,
    `Login: ${fleetUrl ? `from the fleet at ${fleetUrl}` : "this user's own"}`,
    `API reference: ${url}/docs`,
    ...(generatedToken ? [`Token: ${generatedToken} (new at each start, unless you set CODEX_AUTH_TOKEN)`] : []),
    ...warnings.map((warning) => `Warning: ${warning}`),
    ...['', `Chat with this link. It works once, within ${chatLink.minutes} minutes:`, '', `  ${chatLink.url}`, ''],
  ]);
}
