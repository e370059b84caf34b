import { CodexClient } from '@codex-fleet/client';
import { insertCutter, Teardown, waitFor } from '@codex-fleet/testing';
import { setImmediate as breathe } from 'node:timers/promises';
import { say, startAlone } from '../../../test/start-gateway';
import { EventLog, KEPT_BYTES } from '../../platform/events/event-log';
import { MAX_BYTES_BEHIND } from '../../platform/events/event-stream';

const CHUNK = 64 * 1024;
const teardown = new Teardown();
let gateway, client, openAi, idle;

beforeAll(async () => {
  ({ client, openAi } = gateway = await startAlone(teardown));
  idle = await gateway.subscribe('');
});
afterAll(teardown.run);

/** Far more than a model could be made to say in a test. */
async function flood(thread_id, bytes) {
  for (let n = 0; n < bytes / CHUNK; n++) {
    const message = String(n).padEnd(CHUNK);
    gateway.app.get(EventLog).publish([thread_id], { event: 'warning', data: { thread_id, message } });
    await breathe();
  }
}
const numbersIn = (stream) =>
  stream
    .all('warning')
    .map(({ message }) => parseInt(message))
    .filter(Number.isInteger);
const upTo = (count) => Array.from({ length: count }, (_, n) => n);

it('replays exactly what was missed, from any event on', async () => {
  const [{ path, stream, talk }, other] = [await gateway.thread(), await gateway.thread()];
  openAi.script({ pieces: ['a', 'b', 'c'] });
  await talk();
  await other.talk();
  await talk();
  const live = stream.events.slice(stream.names.indexOf('stream/opened'));
  for (const index of [0, 5, live.length - 2]) {
    const again = await gateway.subscribe(path, live[index].id);
    await waitFor('the rest', () => again.events.length >= live.length - index - 1);
    expect(again.events).toEqual(live.slice(index + 1));
  }
});

it('lets a reader that comes in mid-turn start from the beginning of that turn', async () => {
  const { id, path, stream, talk, submit } = await gateway.thread();
  await talk();
  let late;
  const join = async () => {
    await stream.next('item/agentMessage/delta');
    late = await gateway.subscribe(path, (await client.threads.read(id)).last_event_id);
  };
  openAi.script({ pieces: ['before', join, 'after'] });
  const turn_id = await submit();
  expect(await (await waitFor('the reader', () => late)).next('turn/completed')).toMatchObject({ turn_id });
  expect(late.all('item/agentMessage/delta').map(({ delta }) => delta)).toEqual(['before', 'after']);
});

it('says to reload when the id is too old or unknown, but not when only other threads have been busy', async () => {
  const [busy, quiet] = [await gateway.thread(), await gateway.thread()];
  openAi.script({ shell: 'true', justification: 'Why' });
  await busy.submit();
  await busy.stream.next('item/commandExecution/requestApproval');
  const [old, latest] = [busy.stream.events[0].id, (await client.threads.read(quiet.id)).last_event_id];
  busy.stream.response.destroy();
  await flood(busy.id, KEPT_BYTES);

  for (const id of [old, 'deadbeef-1', `${old}99999`, 'nonsense']) {
    const again = await gateway.subscribe(busy.path, id);
    await again.next('stream/opened');
    expect(again.names).toEqual(['stream/reset', 'item/commandExecution/requestApproval', 'stream/opened']);
  }
  const again = await gateway.subscribe(quiet.path, latest);
  await client.threads.updateMetadata(quiet.id, { name: 'Quiet' });
  await again.next('thread/name/updated');
  expect(again.names).not.toContain('stream/reset');
});

it('lets a reader that paused catch up, and drops one that stays behind, while the others go on', async () => {
  const { id, path, stream: quick } = await gateway.thread();
  const [paused, stalled] = [await gateway.subscribe(path), await gateway.subscribe(path)];
  for (const { response } of [paused, stalled]) response.pause();
  await flood(id, MAX_BYTES_BEHIND - CHUNK);
  paused.response.resume();
  await waitFor('it to catch up', () => numbersIn(paused).length === MAX_BYTES_BEHIND / CHUNK - 1);
  expect(numbersIn(paused)).toEqual(upTo(MAX_BYTES_BEHIND / CHUNK - 1));

  await flood(id, 2.5 * MAX_BYTES_BEHIND);
  stalled.response.resume();
  await waitFor('it to be dropped', () => stalled.isClosed);
  const back = await gateway.subscribe(path, stalled.events.at(-1).id);
  const all = [...upTo(MAX_BYTES_BEHIND / CHUNK - 1), ...upTo((2.5 * MAX_BYTES_BEHIND) / CHUNK)];
  await waitFor('the rest', () => numbersIn(stalled).length + numbersIn(back).length === all.length);
  expect([...numbersIn(stalled), ...numbersIn(back)]).toEqual(all);
  expect([numbersIn(quick), quick.isClosed]).toEqual([all, false]);
});

it("gives the client's loop a whole turn that was submitted before it, over a connection that keeps breaking", async () => {
  const { url, cut } = await insertCutter(teardown, () => gateway.url);
  const { threads } = new CodexClient({ baseURL: url, authToken: gateway.token });

  const heard = [];
  const cutOnce = (count) => () => waitFor('a delta', () => heard.length >= count).then(cut);
  openAi.script({ pieces: ['1', cutOnce(1), '2', '3', cutOnce(3), '4'] });
  const { thread_id } = await threads.create({ model: 'gpt-5.5' });
  await threads.submitTurn(thread_id, say('Count'));
  const changes = [];
  for await (const { event, data } of threads.streamEvents(thread_id, {
    onConnectionChange: (is) => changes.push(is),
  })) {
    if (event === 'item/agentMessage/delta') heard.push(data.delta);
    if (event === 'turn/completed') break;
  }
  expect([heard.join(''), changes]).toEqual(['1234', [true, false, true, false, true]]);
});

it("ends the client's loop on a refusal or a signal", async () => {
  const stranger = new CodexClient({ baseURL: gateway.url, authToken: 'wrong' });
  await expect(stranger.streamEvents().next()).rejects.toMatchObject({ status: 401, code: 'UNAUTHORIZED' });
  const ending = new AbortController();
  const events = client.streamEvents({ signal: ending.signal });
  expect((await events.next()).value.event).toBe('stream/opened');
  const next = events.next();
  ending.abort();
  expect((await next).done).toBe(true);
});

it("keeps a stream alive, and keeps a thread's content off the global one", async () => {
  expect(await waitFor('a keepalive', () => idle.comments[0])).toBe(': keepalive');
  expect(idle.response.headers['content-type']).toBe('text/event-stream');
  expect(idle.names).toEqual(
    expect.arrayContaining(['thread/started', 'thread/status/changed', 'account/rateLimits/updated']),
  );
  expect(idle.names.filter((name) => /^(item|turn)\//.test(name))).toEqual([]);
});
