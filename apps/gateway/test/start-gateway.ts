import { CodexClient } from '@codex-fleet/client';
import { DIST_DIR, FakeOpenAi, FleetApi, randomId, scratchDir, Subscriber, type Teardown } from '@codex-fleet/testing';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { startGateway } from '../src/start-gateway';

export const UNKNOWN_ID = '019bcfb9-4ea6-72e0-b43d-6b7e26ff0daf';

export const refusal = (status, code, message = '') => ({
  status,
  body: { error: { code, message: expect.stringContaining(message) } },
});

export const say = (text) => ({ input: [{ type: 'text', text }] });

export function put(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
}

/** A signed-in Codex home and a workspace, with the fake OpenAI. */
export async function prepareHost(teardown: Teardown, editConfig = (toml) => toml) {
  const openAi = await FakeOpenAi.start(teardown);
  const [home, workspace] = [scratchDir(teardown), scratchDir(teardown)];
  const codexHome = join(home, '.codex');
  // A sandbox that is killed leaves a `.git` in each folder that it could write to, and /tmp is everybody's.
  put(
    join(codexHome, 'config.toml'),
    editConfig(`${openAi.configToml}sandbox_workspace_write.exclude_slash_tmp = true\n`),
  );
  put(join(codexHome, 'auth.json'), JSON.stringify(openAi.signIn()));
  const env = {
    ...openAi.env,
    HOME: home,
    CODEX_HOME: codexHome,
    DATA_DIR: join(home, 'no-server'),
    PATH: '/usr/bin:/bin',
    PORT: '0',
    CODEX_AUTH_TOKEN: randomId('token-'),
  };
  return { openAi, home, workspace, codexHome, env };
}

/** The real gateway in this process, over the real Codex. */
export async function startOn(teardown: Teardown, host, { env = {}, permissions = [] } = {}) {
  const logs = [];
  const options = {
    env: { ...host.env, ...env },
    version: '1.2.3',
    distDir: DIST_DIR,
    cwd: host.workspace,
    permissions,
  };
  const running = await startGateway(options, { write: (line) => logs.push(line) });
  let stopped;
  const stop = () => (stopped ??= running.stop());
  teardown.add(stop);

  const token = options.env.CODEX_AUTH_TOKEN;
  const http = new FleetApi(running.url, token);
  const client = new CodexClient({ baseURL: running.url, authToken: token });
  const subscribe = (path, lastEventId?) =>
    Subscriber.open(teardown, `${running.url}/api/v2${path}/events`, {
      authorization: `Bearer ${token}`,
      ...(lastEventId && { 'last-event-id': lastEventId }),
    });
  /** `route` is like `GET /threads`, under /api/v2. */
  const call = async (route, body?, headers?) => {
    const { status, text } = await http.admin(route.replace(' /', ' /api/v2/'), body, headers);
    return { status, body: JSON.parse(text) };
  };

  /** A thread with a subscriber. */
  const attach = async (id) => {
    const stream = await subscribe(`/threads/${id}`);
    const submit = async (text = 'Hello', fields = {}) =>
      (await client.threads.submitTurn(id, { ...say(text), ...fields })).turn_id;
    /** A whole turn. Resolves to its id. */
    const talk = async (text?, fields?) => {
      const turnId = await submit(text, fields);
      await stream.next('turn/completed');
      return turnId;
    };
    return { id, stream, submit, talk, path: `/threads/${id}` };
  };
  const thread = async (request = {}) => attach((await client.threads.create(request)).thread_id);
  return { ...host, ...running, token, logs, stop, http, client, subscribe, call, attach, thread };
}

export const startAlone = async (teardown: Teardown, { config = '', ...options } = {}) =>
  startOn(teardown, await prepareHost(teardown, (toml) => toml + config), options);

/** Has the model start a sub-agent, which is given `answer`, while the parent is given a greeting. */
export function scriptSubAgent(openAi, answer = {}) {
  const byAsker = () => {
    const either = {
      meanwhile: async () => {
        if (openAi.modelRequests.at(-1).input.at(-1).type !== 'function_call_output') Object.assign(either, answer);
      },
    };
    return either;
  };
  const task = { task_name: 'helper', message: 'Help', fork_turns: 'none' };
  openAi.script({ call: { namespace: 'collaboration', name: 'spawn_agent', arguments: task } }, byAsker(), byAsker());
}
