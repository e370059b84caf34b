import { Teardown } from '@codex-fleet/testing';
import { codexFleet } from '../src/fleet';
import { startDemo } from './start-demo';

export async function main(): Promise<void> {
  const teardown = new Teardown();
  const stopRequested = new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, resolve);
  });
  try {
    const { fleet } = await startDemo(teardown, process.env.PORT ?? '0');
    const { stdout: link } = await codexFleet(teardown, fleet.env, 'login-link').finished;
    console.log(`\nThe demo is running, on generated data and a fake OpenAI. This link signs in once:\n\n  ${link}`);
    console.log(`After that, its admin token is ${fleet.adminToken}\nCtrl-C ends it, and deletes its data.`);
    await Promise.race([stopRequested, fleet.process.finished]);
  } finally {
    await teardown.run();
  }
}
