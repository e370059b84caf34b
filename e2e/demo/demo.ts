import { Teardown } from '@codex-fleet/testing';
import { once } from 'node:events';
import { codexFleet } from '../src/fleet';
import { startDemo } from './start-demo';

export async function main(): Promise<void> {
  const teardown = new Teardown();
  const stop = new AbortController();
  const stopRequested = once(stop.signal, 'abort');
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => stop.abort());
  try {
    console.log('Generating 60 days of data…');
    const { fleet } = await startDemo(teardown, process.env.PORT ?? '0');
    if (stop.signal.aborted) return;
    const { stdout: link } = await codexFleet(teardown, fleet.env, 'login-link').finished;
    console.log(`\nThe demo is running, on generated data and a fake OpenAI. This link signs in once:\n\n  ${link}`);
    console.log(`After that, its admin token is ${fleet.adminToken}\nCtrl-C ends it, and deletes its data.`);
    await Promise.race([stopRequested, fleet.process.finished]);
  } finally {
    await teardown.run();
  }
}
