import { AppServer, bundledCodex } from '@codex-fleet/codex';
import { FakeOpenAi, REPO_ROOT, Teardown, waitFor } from '@codex-fleet/testing';
import { objectOf } from '@codex-fleet/util/json';
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Gateway } from '../src/gateway';
import { Machine } from '../src/machine';
import { median, megabytesOf } from './measures';

const ROUNDS = 5;
const DELTAS = 200;
const STREAMS = 1000;
const THREADS = 20;
const PROMPT = [{ type: 'text' as const, text: 'Count' }];

/** The time from the model sending each piece of an answer until it is heard. */
class Stopwatch {
  readonly delays: number[] = [];
  private sentAt = 0;
  private heard?: () => void;

  constructor(private readonly openAi: FakeOpenAi) {}

  /** The next piece is sent only once the last has been heard, so that no delay is one of queueing. */
  async timeTurn(start: () => Promise<unknown>): Promise<void> {
    const goal = this.delays.length + DELTAS;
    let heard = Promise.resolve();
    const send = async () => {
      await sleep(2);
      heard = new Promise((resolve) => (this.heard = resolve));
      this.sentAt = performance.now();
    };
    this.openAi.script({ pieces: Array.from({ length: DELTAS }, () => [send, 'word\n', () => heard]).flat() });
    await start();
    await waitFor('the answer', () => this.delays.length >= goal);
    await sleep(300);
  }

  hear(): void {
    this.delays.push(performance.now() - this.sentAt);
    this.heard?.();
  }
}

async function subscribe(
  teardown: Teardown,
  { url, token }: Gateway,
  threadId: string,
  onDelta: () => void,
): Promise<void> {
  const request = get(`${url}/api/v2/threads/${threadId}/events`, {
    headers: { authorization: `Bearer ${token}` },
    agent: false,
  });
  teardown.add(() => request.destroy());
  const [response] = (await once(request, 'response')) as [IncomingMessage];
  response
    .on('error', () => undefined)
    .on('data', (bytes: Buffer) => bytes.includes('agentMessage/delta') && onDelta());
}

/** The same Codex with no gateway in between. Resolves to what starts a turn. */
async function startDirect(
  teardown: Teardown,
  { home, env }: Machine,
  stopwatch: Stopwatch,
): Promise<() => Promise<unknown>> {
  const onNotification = (method: string) => method === 'item/agentMessage/delta' && stopwatch.hear();
  const codex = new AppServer({ codex: bundledCodex(REPO_ROOT) ?? 'codex', cwd: home, env, onNotification });
  teardown.add(() => codex.kill());
  await codex.initialize({ name: 'bench', version: '1' });
  const threadId = objectOf((await codex.request('thread/start', {})).thread).id;
  return () => codex.request('turn/start', { threadId, input: PROMPT });
}

/** The two take turns, so that a busy moment slows both alike. */
async function latency(teardown: Teardown, openAi: FakeOpenAi, machine: Machine, gateway: Gateway): Promise<void> {
  const [direct, through] = [new Stopwatch(openAi), new Stopwatch(openAi)];
  const startDirectTurn = await startDirect(teardown, machine, direct);
  const { thread_id } = await gateway.client.threads.create();
  await subscribe(teardown, gateway, thread_id, () => through.hear());
  for (let round = 0; round < ROUNDS; round++) {
    await direct.timeTurn(startDirectTurn);
    await through.timeTurn(() => gateway.client.threads.submitTurn(thread_id, { input: PROMPT }));
  }
  const [without, within] = [median(direct.delays), median(through.delays)];
  console.log(
    `event from the model: ${without.toFixed(2)} ms from Codex itself, ${within.toFixed(2)} ms through the gateway, ${(within - without).toFixed(2)} ms added`,
  );
}

async function streams(teardown: Teardown, openAi: FakeOpenAi, gateway: Gateway): Promise<void> {
  const idle = megabytesOf(gateway.process.child.pid);
  const stopwatch = new Stopwatch(openAi);
  const perThread = STREAMS / THREADS;
  const threadIds = [];
  for (let n = 0; n < THREADS; n++) {
    const { thread_id } = await gateway.client.threads.create();
    let heard = 0;
    const onDelta = () => ++heard % perThread === 0 && stopwatch.hear();
    await Promise.all(Array.from({ length: perThread }, () => subscribe(teardown, gateway, thread_id, onDelta)));
    threadIds.push(thread_id);
  }
  let peak = 0;
  for (const threadId of threadIds) {
    await stopwatch.timeTurn(() => gateway.client.threads.submitTurn(threadId, { input: PROMPT }));
    peak = Math.max(peak, megabytesOf(gateway.process.child.pid));
  }
  const codex = megabytesOf((await gateway.client.status()).codex.pid);
  console.log(
    `${STREAMS} streams on ${THREADS} threads: gateway ${peak} MB at most (${idle} MB before), Codex ${codex} MB, ` +
      `${median(stopwatch.delays).toFixed(2)} ms from the model to the last of ${perThread} readers`,
  );
}

export async function benchGateway(): Promise<void> {
  const teardown = new Teardown();
  try {
    const openAi = await FakeOpenAi.start(teardown);
    const machine = new Machine(teardown, openAi);
    machine.writeLogin(openAi.signIn());
    const gateway = await Gateway.start(machine);
    await latency(teardown, openAi, machine, gateway);
    await streams(teardown, openAi, gateway);
  } finally {
    await teardown.run();
  }
}
