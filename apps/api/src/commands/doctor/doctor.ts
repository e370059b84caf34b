import type { Build } from '@codex-fleet/backend/build';
import type { Config } from '../../platform/config/config';
import { checkDatabase } from './database-findings';
import { type Finding, problem } from './finding';
import { aboutAccess, aboutCodex, aboutRedis, aboutTheDataFolder, aboutThePort } from './machine-findings';

/** Changes nothing, so it may run beside the server. One check's failure does not stop the others. */
export async function diagnose(config: Config, build: Build, report: (finding: Finding) => void): Promise<void> {
  const reportAll = async (findings: Iterable<Finding> | AsyncIterable<Finding>) => {
    for await (const finding of findings) report(finding);
  };
  const checks = [
    () => reportAll(aboutTheDataFolder(config)),
    () => checkDatabase(config, report),
    () => reportAll(aboutAccess(config)),
    () => reportAll(aboutCodex(config, build)),
    () => reportAll(aboutRedis(config)),
    () => reportAll(aboutThePort(config)),
  ];
  for (const check of checks) await check().catch((error: unknown) => report(problem((error as Error).message)));
}
