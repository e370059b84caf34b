import type { Build } from '@codex-fleet/backend/build';
import type { Config } from '../../platform/config/config';
import { configOfRunningServer } from '../../platform/config/running-server';
import { aboutAddresses, NO_ADDRESSES } from './address-findings';
import { checkDatabase, storedAddresses } from './database-findings';
import { type Finding, problem } from './finding';
import { aboutAccess, aboutCodex, aboutRedis, aboutTheDataFolder } from './machine-findings';

/** Changes nothing, so it may run beside the server. One check's failure does not stop the others. */
export async function diagnose(given: Config, build: Build, report: (finding: Finding) => void): Promise<void> {
  const config = configOfRunningServer(given.variables);
  // What is wrong with the database has been reported by then.
  const addresses = () => storedAddresses(config).catch(() => NO_ADDRESSES);
  const reportAll = async (findings: Iterable<Finding> | AsyncIterable<Finding>) => {
    for await (const finding of findings) report(finding);
  };
  const checks = [
    () => reportAll(aboutTheDataFolder(config)),
    () => checkDatabase(config, report),
    () => reportAll(aboutAccess(config)),
    () => reportAll(aboutCodex(config, build)),
    () => reportAll(aboutRedis(config)),
    async () => reportAll(aboutAddresses(config, await addresses())),
  ];
  for (const check of checks) await check().catch((error: unknown) => report(problem((error as Error).message)));
}
