import { scratchDir, Teardown } from '@codex-fleet/testing';
import { mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { logPathOf, serviceFolderOf } from '../runtime/service-record';
import { MAX_LOG_BYTES, ServiceLog } from './log';

const teardown = new Teardown();
afterEach(teardown.run);

it('keeps two small files however much is logged, and says a thing once', () => {
  const home = scratchDir(teardown);
  const folder = serviceFolderOf(home);
  mkdirSync(folder, { recursive: true });
  const log = new ServiceLog(home, false);
  for (let line = 0; line < 1000; line++) log.line('ü'.repeat(5000));
  for (let line = 0; line < 3; line++) log.info('Again.');
  expect(readdirSync(folder).map((name) => statSync(join(folder, name)).size <= MAX_LOG_BYTES)).toEqual([true, true]);
  expect(readFileSync(logPathOf(home), 'utf8').match(/Again/g)).toHaveLength(1);
});
