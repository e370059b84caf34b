import { FakeMcp, Teardown } from '@codex-fleet/testing';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { refusal, scriptSubAgent, startAlone } from '../../../test/start-gateway';

const COMMAND = 'item/commandExecution/requestApproval';
const QUESTION = 'item/tool/requestUserInput';
const FEATURES = 'features.default_mode_request_user_input = true\nfeatures.request_permissions_tool = true\n';
const options = ['Red', 'Blue'].map((label) => ({ label, description: label }));
const question = {
  call: {
    name: 'request_user_input',
    arguments: { questions: [{ id: 'favouriteColour', header: 'Colour', question: 'Which?', options }] },
  },
};
const teardown = new Teardown();
let gateway, call, client, openAi, mcp;

beforeAll(async () => {
  mcp = await FakeMcp.start(teardown);
  const config = `${FEATURES}[mcp_servers.github]\nurl = "${mcp.url}/open"\n`;
  ({ call, client, openAi } = gateway = await startAlone(teardown, { config }));
});
afterAll(teardown.run);

const exists = (name) => existsSync(join(gateway.workspace, name));
const toolOutput = (from = openAi) => from.modelRequests.at(-1).input.at(-1).output;
const touching = (name) => ({ shell: `touch ${name}`, justification: 'To test' });

async function waitingOn(event, answer, { on = gateway, ...fields } = {}) {
  const thread = await on.thread();
  on.openAi.script(answer);
  const turn_id = await thread.submit('Go', fields);
  const asked = await thread.stream.next(event);
  const decide = (decision, more = {}) =>
    on.call(`POST ${thread.path}/approvals/${asked.item_id}`, { decision, ...more });
  return { ...thread, turn_id, asked, decide, ended: () => thread.stream.next('turn/completed') };
}

it('tells a late subscriber of a command, and lets only the first answer count', async () => {
  const { id, path, turn_id, asked, decide, ended, stream } = await waitingOn(COMMAND, touching('first'));
  expect(asked).toMatchObject({
    thread_id: id,
    turn_id,
    reason: 'To test',
    proposed_execpolicy_amendment: ['touch', 'first'],
  });
  expect(Math.round((Date.parse(asked.expires_at) - asked.started_at_ms) / 60_000)).toBe(15);
  expect(await (await gateway.subscribe(path)).next(COMMAND)).toEqual(asked);
  expect(await client.threads.listApprovals(id)).toEqual({ data: [{ event: COMMAND, data: asked }] });

  const other = await gateway.thread();
  expect((await call(`POST ${other.path}/approvals/${asked.item_id}`, { decision: 'approve' })).status).toBe(404);
  expect(await decide('maybe')).toEqual(refusal(400, 'INVALID_REQUEST', 'decision must be'));
  const decisions = ['approve', 'decline', 'approve', 'decline'];
  const answers = await Promise.all(decisions.map((decision) => decide(decision)));
  const winner = decisions[answers.findIndex(({ status }) => status === 200)];
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 404, 404, 404]);

  expect([(await ended()).status, exists('first')]).toEqual(['success', winner === 'approve']);
  expect(stream.all('serverRequest/resolved')).toMatchObject([{ approval_id: asked.item_id, outcome: winner }]);
});

it.each([
  ['approve', true, 'success'],
  ['approve_for_session', true, 'success'],
  ['decline', false, 'success'],
  ['cancel', false, 'interrupted'],
])('takes %s for a command', async (decision, runs, status) => {
  const { decide, ended } = await waitingOn(COMMAND, touching(decision));
  expect(await decide(decision)).toEqual({ status: 200, body: { success: true } });
  expect([(await ended()).status, exists(decision)]).toEqual([status, runs]);
});

it('remembers an amendment', async () => {
  const { decide, ended } = await waitingOn(COMMAND, touching('amended'));
  expect((await decide('approve', { amendments: { execpolicy: 7 } })).status).toBe(400);
  await decide('approve', { amendments: { execpolicy: { command: ['touch', 'amended'] } } });
  await ended();
  expect(readFileSync(join(gateway.codexHome, 'rules/default.rules'), 'utf8')).toContain('["touch", "amended"]');
});

it('shows the diff of a change to files, and makes it once approved', async () => {
  const { asked, decide, ended } = await waitingOn('item/fileChange/requestApproval', {
    patch: '*** Add File: a.txt\n+x',
  });
  expect(asked).toMatchObject({
    reason: null,
    grant_root: null,
    changes: [{ path: join(gateway.workspace, 'a.txt'), diff: 'x\n' }],
  });
  await decide('approve');
  await ended();
  expect(exists('a.txt')).toBe(true);
});

it('withdraws an approval when its turn is interrupted', async () => {
  const { id, decide, stream } = await waitingOn(COMMAND, touching('withdrawn'));
  await client.threads.interrupt(id);
  expect(await stream.next('serverRequest/resolved')).toMatchObject({ outcome: 'withdrawn' });
  expect(await decide('approve')).toEqual(refusal(404, 'NOT_FOUND', 'not found or expired'));
});

it("brings a sub-agent's approval to its parent's stream", async () => {
  const { id, stream, submit } = await gateway.thread();
  scriptSubAgent(openAi, touching('by-helper'));
  await submit();
  const { thread_id, approval_id } = await stream.next(COMMAND);
  await stream.next('turn/completed');
  const late = await gateway.subscribe(`/threads/${id}`, (await client.threads.read(id)).last_event_id);
  expect(await late.next(COMMAND)).toMatchObject({ approval_id });
  const child = await gateway.attach(thread_id);
  await client.threads.answerApproval(id, approval_id, { decision: 'approve' });
  await child.stream.next('turn/completed');
  expect([thread_id === id, exists('by-helper')]).toEqual([false, true]);
});

it("passes on the answers to Codex's questions in plan mode", async () => {
  const { id, path, asked, decide, ended } = await waitingOn(QUESTION, question, { mode: 'plan' });
  expect(asked).toMatchObject({ is_blocking: true, questions: [{ id: 'favouriteColour', options }] });
  expect((await decide('approve')).status).toBe(400);
  expect(await call(`POST ${path}/user-input/${asked.approval_id}`, { answers: { other: 'Red' } })).toEqual(
    refusal(400, 'INVALID_REQUEST', 'favouriteColour'),
  );
  await client.threads.answerUserInput(id, asked.approval_id, { answers: { favouriteColour: 'Blue' } });
  await ended();
  expect(JSON.parse(toolOutput())).toEqual({ answers: { favouriteColour: { answers: ['Blue'] } } });
});

it('gives a question that Codex can do without two minutes', async () => {
  const before = Date.now();
  const { asked, decide, ended } = await waitingOn(QUESTION, question);
  const askedAt = Date.parse(asked.expires_at) - 120_000;
  expect([asked.is_blocking, askedAt >= before, askedAt <= Date.now()]).toEqual([false, true, true]);
  await decide('decline');
  await ended();
});

it.each([
  ['approve', { enabled: true }],
  ['decline', null],
])('takes %s for a permission', async (decision, network) => {
  const wish = { call: { name: 'request_permissions', arguments: { permissions: { network: { enabled: true } } } } };
  const { decide, ended } = await waitingOn('item/permissions/requestApproval', wish);
  await decide(decision);
  await ended();
  expect(JSON.parse(toolOutput()).permissions.network).toEqual(network);
});

it.each([
  ['approve', [{ searchTerm: 'x' }]],
  ['decline', []],
])("takes %s for an MCP server's tool, whose arguments keep their names", async (decision, calls) => {
  const tool = { server: 'github', name: 'search_repos', arguments: { searchTerm: 'x' } };
  const { decide, ended, stream } = await waitingOn('mcpServer/elicitation/request', { tool });
  await decide(decision);
  await ended();
  expect(mcp.calls.splice(0)).toEqual(calls);
  expect(stream.all('item/started')[1].item.arguments).toEqual({ searchTerm: 'x' });
});

it('declines an approval and leaves a question unanswered once their time is up', async () => {
  const on = await startAlone(teardown, { config: FEATURES, env: { APPROVAL_TIMEOUT_SECONDS: '1' } });
  for (const [event, answer, output] of [
    [COMMAND, touching('expired'), 'rejected'],
    [QUESTION, question, '{"answers":{}}'],
  ]) {
    const { stream, decide, ended } = await waitingOn(event, answer, { on });
    expect([(await ended()).status, stream.all('serverRequest/resolved')[0].outcome]).toEqual(['success', 'expired']);
    expect([toolOutput(on.openAi), (await decide('approve')).status]).toEqual([expect.stringContaining(output), 404]);
  }
});
