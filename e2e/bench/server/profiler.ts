import { scratchDir, type Teardown } from '@codex-fleet/testing';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Node 20 takes no `--cpu-prof` in NODE_OPTIONS, so the server gets a script that a signal turns on and off. */
export function profilerFor(teardown: Teardown): { script: string; output: string } {
  const script = join(scratchDir(teardown), 'profiler.cjs');
  writeFileSync(
    script,
    `const fs = require('node:fs');
    let session;
    process.on('SIGUSR2', () => {
      if (!session) {
        (session = new (require('node:inspector').Session)()).connect();
        return session.post('Profiler.enable', () => session.post('Profiler.start'));
      }
      session.post('Profiler.stop', (_error, { profile }) => {
        fs.writeFileSync(__filename + '.part', JSON.stringify(profile));
        fs.renameSync(__filename + '.part', __filename + '.json');
      });
      session = void session.disconnect();
    });`,
  );
  return { script, output: `${script}.json` };
}
