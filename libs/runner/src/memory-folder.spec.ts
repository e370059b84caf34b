import { chatGptLogin, scratchDir, Teardown } from '@codex-fleet/testing';
import { existsSync, mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CodexRunner } from './codex-runner';
import { PrivateCodex } from './private-codex';

const teardown = new Teardown();
afterEach(teardown.run);

it('moves a result from memory to the disk when it is first collected, before any database has it', async () => {
  const [root, login] = [scratchDir(teardown), chatGptLogin()];
  const inMemory = mkdtempSync('/dev/shm/codex-fleet-refresh-');
  writeFileSync(join(inMemory, 'auth.json'), JSON.stringify(login));
  mkdirSync(join(root, 'id'));
  symlinkSync(join(inMemory, 'auth.json'), join(root, 'id', 'auth.json'));

  const runner = new CodexRunner(new PrivateCodex({ root }), 1);
  expect([await runner.collect('id'), existsSync(inMemory), await runner.collect('id')]).toEqual([login, false, login]);
});
