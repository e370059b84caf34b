import { availableParallelism, cpus } from 'node:os';
import { benchCdx } from './cdx';
import { benchChat } from './chat';
import { benchGateway } from './gateway';
import { history, memories } from './server/history';
import { manyHosts } from './server/many-hosts';
import { manyJobs } from './server/many-jobs';
import { manyLinks } from './server/many-links';
import { onEachDatabase } from './server/on-each-database';
import { profile } from './server/profile';
import { throughput } from './server/throughput';
import { benchService } from './service';

const BENCHMARKS = {
  requests: onEachDatabase(throughput),
  profile: onEachDatabase(profile),
  history: onEachDatabase(history),
  memories: onEachDatabase(memories),
  hosts: onEachDatabase(manyHosts),
  jobs: onEachDatabase(manyJobs),
  links: onEachDatabase(manyLinks),
  cdx: benchCdx,
  service: benchService,
  gateway: benchGateway,
  chat: benchChat,
};

/** Runs those that the arguments name, or all. */
export async function main(): Promise<void> {
  const named = process.argv.slice(2);
  const unknown = named.find((name) => !(name in BENCHMARKS));
  if (unknown) throw new Error(`There is no benchmark ${unknown}. These exist: ${Object.keys(BENCHMARKS).join(', ')}`);
  console.log(`Node ${process.versions.node}, ${availableParallelism()} cores of ${String(cpus()[0]?.model)}`);
  for (const [name, run] of Object.entries(BENCHMARKS)) {
    if (named.length > 0 && !named.includes(name)) continue;
    console.log(`\n${name}`);
    await run();
  }
}
