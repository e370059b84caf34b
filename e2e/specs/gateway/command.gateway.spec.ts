import { FakeOpenAi, REPO_ROOT, Teardown } from '@codex-fleet/testing';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Gateway } from '../../src/gateway';
import { Machine } from '../../src/machine';

const teardown = new Teardown();
let openAi, machine, gateway;

beforeAll(async () => {
  openAi = await FakeOpenAi.start(teardown);
  machine = new Machine(teardown, openAi);
  machine.writeLogin(openAi.signIn());
  gateway = await Gateway.start(machine, '--allow-shell');
  Object.assign(machine.env, { TOKEN: gateway.token, URL: gateway.url });
});
afterAll(teardown.run);

it('completes a turn with an approval, through curl', async () => {
  const curl = (path, options) =>
    `curl --silent --fail "$URL/api/v2/threads${path}" -H "Authorization: Bearer $TOKEN" ${options}`;
  const post = async (path, body) =>
    JSON.parse(
      (await machine.shell(curl(path, `-X POST -H "Content-Type: application/json" -d '${JSON.stringify(body)}'`)))
        .stdout,
    );
  writeFileSync(join(machine.home, 'old.log'), '');
  openAi.script({ shell: 'rm old.log', justification: 'To delete it' }, { pieces: ['Deleted.'] });

  const { thread_id } = await post('', { model: 'claude-sonnet-4-5' });
  const stream = machine.start('/bin/bash', '-c', curl(`/${thread_id}/events`, '-N'));
  const { turn_id } = await post(`/${thread_id}/turns`, { input: [{ type: 'text', text: 'Delete the log' }] });
  const [, request] = await stream.printed(/^event: item\/commandExecution\/requestApproval\ndata: (.*)\n\n/m);
  expect(existsSync(join(machine.home, 'old.log'))).toBe(true);
  expect(await post(`/${thread_id}/approvals/${JSON.parse(request).item_id}`, { decision: 'approve' })).toEqual({
    success: true,
  });

  const [, ending] = await stream.printed(/^event: turn\/completed\ndata: (.*)\n\n/m);
  expect(JSON.parse(ending)).toMatchObject({ turn_id, status: 'success' });
  expect([existsSync(join(machine.home, 'old.log')), openAi.proxy.refused]).toEqual([false, []]);
});

it('gives another project a client that it can import, require and type-check', async () => {
  mkdirSync(join(machine.home, 'node_modules'));
  symlinkSync(REPO_ROOT, join(machine.home, 'node_modules', 'codex-fleet'));
  const program = `import { CodexClient } from 'codex-fleet/client';
const client = new CodexClient({ baseURL: '${gateway.url}', authToken: '${gateway.token}' });
const thread = await client.threads.create({ model: 'claude-sonnet-4-5' });
await client.threads.submitTurn(thread.thread_id, { input: [{ type: 'text', text: 'Hello!' }] });
for await (const event of client.threads.streamEvents(thread.thread_id)) {
  if (event.event === 'item/completed' && event.data.item.type === 'agentMessage') console.log(event.data.item.text);
  if (event.event === 'turn/completed') break;
}
`;
  writeFileSync(join(machine.home, 'program.mjs'), program);
  writeFileSync(join(machine.home, 'typed.mts'), `${program}thread.threadId;`);
  const tsc = `node '${join(REPO_ROOT, 'node_modules/.bin/tsc')}' --noEmit --strict --module nodenext typed.mts`;
  const required = `node -p "typeof require('codex-fleet/client').CodexClient"`;

  expect((await machine.shell(`node program.mjs && ${required}`)).stdout).toBe('Hello from the fake.\nfunction\n');
  expect((await machine.shell(tsc)).stdout).toMatch(
    /^typed.mts\(9,8\): [^\n]*Property 'threadId' does not exist[^\n]*\n$/,
  );
});

it('lists and continues a thread that was started in the terminal', async () => {
  await machine.shell('codex exec --skip-git-repo-check "From the terminal"');
  const [{ thread_id, source }] = (await gateway.client.threads.list({ search_term: 'terminal' })).threads;
  await gateway.talk(thread_id);
  expect([source, JSON.stringify(openAi.modelRequests.at(-1))]).toEqual([
    'exec',
    expect.stringContaining('From the terminal'),
  ]);
});

it('takes its flags, and stops cleanly with a stream open', async () => {
  const { thread_id: threadId } = await gateway.client.threads.create();
  expect(await gateway.client.rpc('thread/shellCommand', { threadId, command: 'true' })).toEqual({ result: {} });
  await expect(gateway.client.rpc('account/logout')).rejects.toThrow('--allow-login');
  const stream = machine.start('/bin/bash', '-c', 'curl -sN "$URL/api/v2/events" -H "Authorization: Bearer $TOKEN"');
  await stream.printed(/stream\/opened/);
  expect([(await gateway.process.signal('SIGTERM')).code, (await stream.finished).code]).toEqual([0, 0]);
});
