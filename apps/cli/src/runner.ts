import { startRunner } from '@codex-fleet/api/runner';
import { processOptions, runUntilSignalled } from './lifetime';

export async function runner(): Promise<void> {
  const running = await startRunner(processOptions());
  await runUntilSignalled(running, [`The Codex Fleet ${PACKAGE_VERSION} runner is listening on ${running.url}`]);
}
