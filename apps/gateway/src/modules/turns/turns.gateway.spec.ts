import { Teardown } from '@codex-fleet/testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { put, refusal, say, startAlone, UNKNOWN_ID } from '../../../test/start-gateway';

const PNG = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==',
  'base64',
);
const teardown = new Teardown();
let gateway, call, client, openAi;

beforeAll(async () => {
  ({ call, client, openAi } = gateway = await startAlone(teardown, { config: 'tools.update_plan.enabled = true\n' }));
});
afterAll(teardown.run);

const lastPrompt = () => JSON.stringify(openAi.modelRequests.at(-1));
const writable = { config_overrides: { sandbox_mode: 'workspace-write' } };

it('streams a turn in the specified shapes, and keeps text as it is', async () => {
  const { id: thread_id, path, stream } = await gateway.thread({ model: 'gpt-5.5' });
  const pieces = ['a\n\nevent: x\r', '\u2028\u2029🙂'];
  openAi.script({ thought: 'Hm', pieces });
  const { status, body } = await call(`POST ${path}/turns`, say('Zoë\u2028"\\ud800'));
  const inTurn = { thread_id, turn_id: body.turn_id };
  expect([status, Object.keys(body)]).toEqual([200, ['turn_id']]);

  expect(await stream.next('turn/completed')).toEqual({ ...inTurn, status: 'success', error: null });
  expect(stream.events[0]).toMatchObject({ event: 'thread/started', data: { thread_id, model: 'gpt-5.5' } });
  expect(stream.all('turn/started')).toEqual([inTurn]);
  for (const name of ['item/started', 'item/completed'])
    expect(stream.all(name).map(({ item_type }) => item_type)).toEqual(['user_message', 'reasoning', 'agent_message']);
  const { item_id } = stream.all('item/completed').at(-1);
  expect(stream.all('item/agentMessage/delta')).toEqual(pieces.map((delta) => ({ ...inTurn, item_id, delta })));
  expect(stream.all('item/reasoning/summaryTextDelta')).toMatchObject([{ delta: 'Hm' }]);
  expect(stream.all('thread/tokenUsage/updated')).toMatchObject([{ input_tokens: 1000, output_tokens: 50 }]);
  expect(openAi.modelRequests.at(-1).input.at(-1).content[0].text).toBe('Zoë\u2028"\\ud800');
  expect(new Set(stream.events.map(({ id }) => id))).not.toContain(undefined);
});

it("streams a command's output, changed files, the diff and the plan", async () => {
  const { stream, talk } = await gateway.thread(writable);
  put(join(gateway.workspace, 'old.txt'), 'old\n');
  const plan = [
    { step: 'Look', status: 'completed' },
    { step: 'Mend', status: 'pending' },
  ];
  openAi.script(
    { shell: 'sleep 0.5; echo later' },
    { patch: '*** Add File: new.txt\n+new\n*** Update File: old.txt\n@@\n-old\n+changed' },
    { call: { name: 'update_plan', arguments: { plan } } },
  );
  const turn_id = await talk();

  const { item_id } = stream.all('item/started').find(({ item_type }) => item_type === 'tool_call');
  expect(stream.all('item/commandExecution/outputDelta')).toMatchObject([{ item_id, output: 'later\n' }]);
  expect(stream.all('item/fileChange/outputDelta')).toMatchObject([
    { file_path: join(gateway.workspace, 'new.txt'), change_type: 'added' },
    { file_path: join(gateway.workspace, 'old.txt'), change_type: 'modified' },
  ]);
  expect(stream.all('turn/diff/updated').at(-1)).toMatchObject({ turn_id, diff: expect.stringContaining('+changed') });
  expect(stream.all('turn/plan/updated')).toMatchObject([{ turn_id, plan: '- [x] Look\n- [ ] Mend', steps: plan }]);
});

it('steers a running turn', async () => {
  const { id, stream, submit } = await gateway.thread();
  const steered = [];
  openAi.script({ pieces: ['Well', async () => steered.push(await submit('And this'))] });
  const turn_id = await submit();
  await stream.next('turn/completed');
  expect([steered, (await client.threads.listTurns(id)).data.length]).toEqual([[turn_id], 1]);
  expect(lastPrompt()).toContain('And this');
});

it('refuses what would upset a running turn, and interrupts it', async () => {
  const { id, path, stream, submit } = await gateway.thread();
  const asked = new Promise((resolve) => openAi.script({ hang: true, meanwhile: async () => resolve(true) }));
  const turn_id = await submit();
  await asked;
  expect(await client.threads.read(id)).toMatchObject({ status: 'active', active_turn_id: turn_id });
  for (const action of ['rollback', 'compact', 'resume'])
    expect(await call(`POST ${path}/${action}`, { turn_id, ...writable })).toEqual(
      refusal(409, 'CONFLICT', 'Interrupt it'),
    );

  expect(await call(`POST ${path}/turns/interrupt`)).toEqual({ status: 200, body: { success: true } });
  expect(await stream.next('turn/completed')).toMatchObject({ turn_id, status: 'interrupted' });
  expect(await call(`POST ${path}/turns/interrupt`)).toEqual({ status: 200, body: { success: true } });
});

it('compacts, and says how much', async () => {
  const { id, stream, talk } = await gateway.thread();
  openAi.script({}, { usage: { input: 100_000 } });
  await talk();
  await talk();
  await client.threads.compact(id);
  const compacted = await stream.next('thread/compacted');
  const left = stream.all('thread/tokenUsage/updated').at(-1).context_tokens;
  expect(compacted).toMatchObject({ removed_turns: 2, saved_tokens: 100_050 - left });
});

it('gives Codex an image as an image, another file by its path, and a skill by its name', async () => {
  const { talk } = await gateway.thread();
  put(join(gateway.codexHome, 'skills/tidy/SKILL.md'), '---\nname: tidy\ndescription: Tidies\n---\nSweep the floor.');
  expect((await client.listSkills()).data).toContainEqual(
    expect.objectContaining({ name: 'tidy', description: 'Tidies' }),
  );
  const files = [
    await client.attachments.upload(new Blob([PNG]), 'no extension'),
    await client.attachments.upload(new Blob(['not an image']), 'notes.png'),
  ];
  const input = files.map(({ attachment_id }) => ({ type: 'attachment', attachment_id }));
  await talk('', { input: [...input, { type: 'skill', name: 'tidy' }] });

  expect(lastPrompt().match(/data:image\/png;base64/g)).toHaveLength(1);
  expect(readFileSync(/Attached file: ([^"]+)/.exec(lastPrompt())[1], 'utf8')).toBe('not an image');
  expect(lastPrompt()).toContain('Sweep the floor.');
});

it.each([
  [{}, 400, 'input is required'],
  [{ input: [] }, 400, 'a list of 1 to 100'],
  [{ input: ['hi'] }, 400, 'input[0] must be a JSON object'],
  [say(' \n'), 400, 'must not be blank'],
  [say(7), 400, 'input[0].text must be'],
  [say('x'.repeat(2 ** 20 + 1)), 400, 'at most 1048576 characters'],
  [{ input: [{ type: 'localImage', path: '/etc/passwd' }] }, 400, 'one of text, attachment, skill'],
  [{ input: [{ type: 'attachment', attachment_id: '../../auth.json' }] }, 400, 'attachment_id must be'],
  [{ input: [{ type: 'attachment', attachment_id: UNKNOWN_ID }] }, 404, 'Attachment not found'],
  ['{"input":', 400, 'Invalid JSON'],
])('refuses bad input %#', async (body, status, message) => {
  expect(await call(`POST /threads/${UNKNOWN_ID}/turns`, body)).toEqual(refusal(status, expect.any(String), message));
});

it('interrupts a turn that has only just been submitted', async () => {
  const { id, stream, submit } = await gateway.thread();
  openAi.script({ hang: true });
  await submit();
  await client.threads.interrupt(id);
  expect(await stream.next('turn/completed')).toMatchObject({ status: 'interrupted' });
  expect((await client.threads.read(id)).active_turn_id).toBeNull();
});
