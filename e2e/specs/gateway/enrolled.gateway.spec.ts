import { apiKeyLogin, filesHolding, Teardown, waitFor } from '@codex-fleet/testing';
import { rmSync } from 'node:fs';
import { Gateway } from '../../src/gateway';
import { Relay } from '../../src/relay';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
let scene, openAi, machine, host, gateway, threads, threadId, login;

beforeAll(async () => {
  ({ openAi } = scene = await Scene.start(teardown));
  await scene.upload((login = openAi.signIn()));
  machine = scene.machine();
  host = await scene.enrol(machine);
  rmSync(machine.authJson);
  await scene.set('agents/store', { content: 'Speak like the fleet.' });
  await scene.set(`hosts/${host.id}/model`, { model_override: 'gpt-5.5' });
  gateway = await Gateway.start(machine, '--allow-login');
  ({ threads } = gateway.client);
  threadId = (await threads.create()).thread_id;
});
afterAll(teardown.run);

const outcome = async (id = threadId) => (await gateway.talk(id)).at(-1).data.status;

it("runs on the fleet's token without writing it, follows the fleet's documents, and reports usage", async () => {
  expect(await outcome()).toBe('success');
  expect(openAi.billed).toMatchObject([{ bearerToken: login.tokens.access_token, model: 'gpt-5.5' }]);
  expect(JSON.stringify(openAi.modelRequests[0])).toContain('Speak like the fleet.');
  await waitFor('the usage', async () => (await scene.counted()).events > 0);
  expect(await scene.counted()).toMatchObject(scene.billed());
  expect(filesHolding(machine.home, [login.tokens.access_token, login.tokens.refresh_token])).toEqual([]);
  expect(gateway.process.stdout + gateway.process.stderr).not.toContain(host.key);
  await expect(gateway.client.rpc('account/logout')).rejects.toThrow("uses the fleet's login");
});

it('reports the usage of a thread that is deleted at once', async () => {
  const { thread_id } = await threads.create();
  await gateway.talk(thread_id);
  await threads.delete(thread_id);
  expect(await scene.counted()).toMatchObject(scene.billed());
});

it('asks the fleet for a new token when the provider rejects one in mid-turn', async () => {
  const [old, next] = [login, (login = openAi.signIn())];
  const replace = async () => {
    await scene.upload(next);
    openAi.accounts.reject(old.tokens.access_token);
  };
  openAi.script({ shell: 'true', meanwhile: replace });
  expect([await outcome(), openAi.billed.at(-1).bearerToken]).toEqual(['success', next.tokens.access_token]);
  expect(openAi.oauth).toEqual({ refreshed: 0, refused: 0, revoked: 0 });
});

it('has the fleet check a token that the provider rejects early, and finishes the turn on a new one', async () => {
  openAi.script({ shell: 'true', meanwhile: async () => openAi.accounts.reject(login.tokens.access_token) });
  expect([await outcome(), openAi.oauth.refreshed]).toEqual(['success', 1]);
});

it('gives the token to a Codex that has been started again', async () => {
  const { pid } = (await gateway.client.status()).codex;
  process.kill(pid, 'SIGKILL');
  await waitFor('another Codex', async () => ![pid, null].includes((await gateway.client.status()).codex.pid));
  expect(await outcome()).toBe('success');
});

it('obeys the kill switch', async () => {
  await scene.set('api/state', { disabled: true });
  await expect(outcome()).rejects.toMatchObject({ status: 403, code: 'FLEET_REFUSED' });
  await expect(threads.compact(threadId)).rejects.toMatchObject({ code: 'FLEET_REFUSED' });
  expect((await gateway.client.account.read()).account).toBeNull();
  await scene.set('api/state', { disabled: false });
  expect(await outcome()).toBe('success');
});

it('obeys the quota, also in the turns that a goal starts by itself', async () => {
  const { thread_id } = await threads.create();
  const useUp = async () => {
    openAi.chatGpt.quota.week = 100;
    await scene.set('chatgpt/usage/refresh');
    await expect(outcome()).rejects.toMatchObject({ status: 429, code: 'QUOTA_EXCEEDED' });
  };
  const { last_event_id: lastEventId } = await threads.read(thread_id);
  openAi.script({ meanwhile: useUp });
  await threads.setGoal(thread_id, { objective: 'Never stop' });
  const endings = [];
  for await (const { event, data } of threads.streamEvents(thread_id, { lastEventId }))
    if (event === 'turn/completed' && endings.push(data.status) === 2) break;
  expect(endings).toEqual(['success', 'interrupted']);
  await threads.clearGoal(thread_id);

  await scene.set('quota-mode', { hard_fail: false });
  expect((await gateway.talk(threadId)).find(({ event }) => event === 'warning').data.message).toContain('100%');
});

it('lets a model with its own allowance, another provider and bought credits pass a spent plan', async () => {
  openAi.chatGpt.modelQuota = { 'gpt-reserve': 10 };
  await scene.set('chatgpt/usage/refresh');
  await scene.set('quota-mode', { hard_fail: true });
  const { thread_id } = await threads.create({ config_overrides: { model: 'gpt-reserve' } });
  expect(await outcome(thread_id)).toBe('success');
  const onThePlan = { input: [{ type: 'text', text: 'Hi' }], config_overrides: { model: 'gpt-5.5' } };
  await expect(threads.submitTurn(thread_id, onThePlan)).rejects.toThrow('There is still quota for gpt-reserve');

  const config = machine.read('config.toml');
  const threadWith = async (auth) => {
    const entry = `model_providers.own = { name = "own", base_url = "${openAi.url}/v1", ${auth} }`;
    machine.write('config.toml', `model_provider = "own"\n${entry}\n${config}`);
    return (await threads.create()).thread_id;
  };
  expect(await outcome(await threadWith('experimental_bearer_token = "sk-own"'))).toBe('success');
  await expect(outcome(await threadWith('requires_openai_auth = true'))).rejects.toMatchObject({ status: 429 });
  machine.write('config.toml', config);

  openAi.chatGpt.credits = 5;
  await scene.set('chatgpt/usage/refresh');
  await scene.set('quota-mode', { hard_fail: true, use_credits: true });
  expect((await gateway.talk(threadId)).find(({ event }) => event === 'warning').data.message).toContain('credits pay');
});

it('goes on while the fleet is down, and reports that usage afterwards', async () => {
  // Deleting reports all that there is. Codex may have no record of a response that was interrupted.
  await threads.delete((await threads.create()).thread_id);
  const [before, billedBefore] = [(await scene.counted()).events, scene.billed().events];
  await scene.fleet.process.signal('SIGTERM');
  expect(await outcome()).toBe('success');
  await expect(threads.delete(threadId)).rejects.toMatchObject({ code: 'FLEET_UNAVAILABLE' });
  scene.fleet = await scene.fleet.startAgain();
  await outcome();
  await waitFor('the usage', async () => (await scene.counted()).events === before + 2);
  expect(scene.billed().events).toBe(billedBefore + 2);
});

it('follows a new registration of its host, and a change to an API key', async () => {
  await scene.enrol(machine, { fqdn: host.fqdn });
  const auth = apiKeyLogin();
  await scene.upload(auth);
  expect([await outcome(), openAi.billed.at(-1).bearerToken]).toEqual(['success', auth.OPENAI_API_KEY]);
  expect(machine.login().auth_mode).toBe('chatgptAuthTokens');
});

it("starts Codex again for each personal access token, and keeps it from the disk and a thread's commands", async () => {
  const useNewToken = async () => {
    const auth = openAi.accounts.createPersonalToken();
    await scene.upload(auth);
    openAi.script({ shell: 'env' });
    expect([await outcome(), openAi.billed.at(-1).bearerToken]).toEqual(['success', auth.personal_access_token]);
    return auth.personal_access_token;
  };
  const tokens = [await useNewToken(), await useNewToken()];
  const { pid } = (await gateway.client.status()).codex;
  expect([await outcome(), (await gateway.client.status()).codex.pid]).toEqual(['success', pid]);
  expect(JSON.stringify(openAi.modelRequests.at(-1))).toContain('CODEX_HOME=');
  expect(filesHolding(machine.home, tokens)).toEqual([]);
  expect(gateway.process.stdout + gateway.process.stderr).not.toContain(tokens[1]);

  await scene.set('api/state', { disabled: true });
  await expect(outcome()).rejects.toMatchObject({ code: 'FLEET_REFUSED' });
  expect((await gateway.client.account.read()).account).toBeNull();
  await scene.set('api/state', { disabled: false });
  expect(await outcome()).toBe('success');
});

it('tells the fleet when a personal access token is rejected, and goes back to a ChatGPT login', async () => {
  openAi.accounts.reject(openAi.billed.at(-1).bearerToken);
  expect(await outcome()).toBe('failed');
  await waitFor('the verdict', async () => (await scene.fleet.admin('GET /admin/login')).data.state === 'dead');
  await scene.upload((login = openAi.signIn()));
  expect([await outcome(), openAi.billed.at(-1).bearerToken]).toEqual(['success', login.tokens.access_token]);
});

it('follows its cdx to a new address of the fleet', async () => {
  const relay = await Relay.insert(teardown, scene.fleet, machine);
  await threads.create();
  expect(relay.exchanges.map(({ route }) => route)).toContain('POST /sync');
});
