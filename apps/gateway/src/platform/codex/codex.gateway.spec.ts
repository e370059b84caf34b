import { bundledCodex } from '@codex-fleet/codex';
import { REPO_ROOT, Teardown, waitFor } from '@codex-fleet/testing';
import { chmodSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { prepareHost, put, refusal, startAlone, startOn } from '../../../test/start-gateway';

const REAL_CODEX = `'${bundledCodex(REPO_ROOT)}' "$@"`;
const teardown = new Teardown();
afterEach(teardown.run);

const pidOf = async ({ client }) => (await client.status()).codex.pid;

/** With this shell script as its Codex. */
async function startBehind(script) {
  const host = await prepareHost(teardown);
  const CODEX_BIN = join(host.home, 'codex');
  put(CODEX_BIN, `#!/bin/sh\n${script}\n`);
  chmodSync(CODEX_BIN, 0o755);
  return startOn(teardown, host, { env: { CODEX_BIN } });
}

it('fails running turns and expires approvals when Codex dies, and resumes their threads at the next turn', async () => {
  const gateway = await startAlone(teardown);
  const [asking, thinking, fresh] = [
    await gateway.thread(),
    await gateway.thread(),
    await gateway.thread({ model: 'gpt-5.5' }),
  ];
  const everything = await gateway.subscribe('');
  gateway.openAi.script(
    { shell: 'true', justification: 'Why' },
    { pieces: ['Well', () => new Promise(() => undefined)] },
  );
  await asking.submit('Remember the quince');
  const { approval_id } = await asking.stream.next('item/commandExecution/requestApproval');
  const turn_id = await thinking.submit();
  await thinking.stream.next('item/agentMessage/delta');

  process.kill(await pidOf(gateway), 'SIGKILL');
  const failure = { status: 'failed', error: { message: 'Codex ended early' } };
  expect(await thinking.stream.next('turn/completed')).toMatchObject({ turn_id, ...failure });
  expect(await asking.stream.next('turn/completed')).toMatchObject(failure);
  expect(asking.stream.all('serverRequest/resolved')).toMatchObject([{ approval_id, outcome: 'expired' }]);
  expect((await gateway.call(`POST ${asking.path}/approvals/${approval_id}`, { decision: 'approve' })).status).toBe(
    404,
  );

  await waitFor('Codex', () => pidOf(gateway));
  await asking.talk();
  expect(JSON.stringify(gateway.openAi.modelRequests.at(-1))).toContain('quince');
  await fresh.talk();
  expect(gateway.openAi.billed.at(-1).model).toBe('gpt-5.5');
  expect(everything.all('codex/status').map(({ running }) => running)).toEqual([false, true]);
});

it('waits longer after each failed start, says why meanwhile, and recovers once the cause is gone', async () => {
  const gateway = await startBehind(
    `[ -e "$HOME/broken" ] && echo 'Error: disk on fire' >&2 && exit 1\nexec ${REAL_CODEX}`,
  );
  put(join(gateway.home, 'broken'), '');
  process.kill(await pidOf(gateway), 'SIGKILL');
  await waitFor('a failed start', () => gateway.logs.length >= 2);

  expect(await gateway.call('POST /threads')).toEqual(refusal(503, 'CODEX_UNAVAILABLE', 'disk on fire'));
  await waitFor('another', () => gateway.logs.length >= 3);
  expect(gateway.logs.slice(0, 3).map((line) => JSON.parse(line).pause_ms)).toEqual([250, 500, 1000]);
  rmSync(join(gateway.home, 'broken'));
  await waitFor('Codex', () => pidOf(gateway));
  expect((await gateway.call('POST /threads')).status).toBe(200);
});

it('gives up on a Codex that has frozen, and replaces it', async () => {
  const gateway = await startAlone(teardown, { env: { CODEX_TIMEOUT: '2' } });
  const frozen = await pidOf(gateway);
  process.kill(frozen, 'SIGSTOP');
  expect(await gateway.call('GET /config')).toEqual(refusal(504, 'CODEX_TIMEOUT', 'config/read'));
  await waitFor('another Codex', async () => ![frozen, null].includes(await pidOf(gateway)));
  expect(() => process.kill(frozen, 0)).toThrow('ESRCH');
});

it('answers a request that it does not know, and survives output that it cannot read', async () => {
  const noise = ['not JSON', '{"method":"turn/completed","params":{}}', '{"id":"x",\\r"method":"future/request"}'];
  const gateway = await startBehind(`printf '${noise.join('\\n')}\\n'\ntee "$HOME/heard" | ${REAL_CODEX}`);
  const heard = join(gateway.home, 'heard');

  expect((await gateway.call('GET /threads')).status).toBe(200);
  const answer = await waitFor('the answer', () =>
    readFileSync(heard, 'utf8')
      .split('\n')
      .find((line) => line.includes('"x"')),
  );
  expect(JSON.parse(answer)).toMatchObject({ id: 'x', error: { code: -32601 } });
});

it('tells subscribers that their turn has ended before it stops, and leaves no Codex behind', async () => {
  const gateway = await startAlone(teardown);
  const [{ stream, submit }, pid] = [await gateway.thread(), await pidOf(gateway)];
  gateway.openAi.script({ hang: true });
  await submit();
  await gateway.stop();
  await waitFor('the stream to end', () => stream.isClosed);
  expect(stream.all('turn/completed')).toMatchObject([{ status: expect.stringMatching(/failed|interrupted/) }]);
  expect(() => process.kill(pid, 0)).toThrow('ESRCH');
});

it('does not start on a Codex that is too old, and names the cure', async () => {
  const claiming = (version) =>
    startBehind(`${REAL_CODEX} | sed -u '1s|\\("userAgent":"[^/]*/\\)[0-9.]*|\\1${version}|'`);
  await expect(claiming('0.153.4')).rejects.toThrow(/is Codex 0.153.4, .* Set CODEX_BIN to Codex 0.154.0 or later/);
  expect((await (await claiming('0.154.0')).client.status()).codex.version).toBe('0.154.0');
});

it.each([
  [{ PORT: 'x' }, 'PORT must be'],
  [{ WORKSPACE_ROOTS: '/no/such/folder' }, 'WORKSPACE_ROOTS names /no/such/folder'],
  [{ CODEX_BIN: '/no/such/codex' }, 'Codex cannot be started (ENOENT)'],
  [{ CDX_BIN: '/bin/sh' }, 'is not a cdx'],
])('does not start with %j', async (env, message) => {
  await expect(startAlone(teardown, { env })).rejects.toThrow(message);
});
