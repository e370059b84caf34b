import { filesHolding, Teardown, waitFor } from '@codex-fleet/testing';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { EMPTY_RETRIEVE, peerOf, startApi, startApiWithRunner } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, openAi;
beforeEach(async () => ({ api, openAi } = await startApiWithRunner(teardown)));

const upload = (auth) => api.post('/admin/auth/upload', { auth });
const ending = () =>
  waitFor('the end of the sign-in', async () => {
    const latest = await api.get('/admin/login/device');
    return latest.status !== 'pending' && latest;
  });

describe('signing in with a device code', () => {
  it('replaces even a login of another account that is dated ahead, and any server can show it', async () => {
    await upload(openAi.signIn({ account: 'other', lastRefresh: new Date(Date.now() + 200_000).toISOString() }));
    const peer = await peerOf(teardown, api);
    const started = await peer.post('/admin/login/device');
    expect(started).toMatchObject({
      status: 'pending',
      user_code: 'FAKE-C0DE',
      verification_url: expect.stringContaining(openAi.url),
    });
    await waitFor('this server to see it', async () => (await api.get('/admin/login/device'))?.id === started.id);

    openAi.signInService.deviceApproval = { user: 'owner' };
    expect(await ending()).toMatchObject({ status: 'signed_in', error: null });
    expect(await api.get('/admin/login')).toMatchObject({
      state: 'ok',
      login: { source: 'sign-in', email: 'owner@example.test' },
    });
    expect(await api.post('/admin/runner/run', { refresh: true })).toMatchObject({ applied: true, runner_state: 'ok' });
    expect(filesHolding(api.env.DATA_DIR, openAi.accounts.issuedRefreshTokens)).toEqual([]);
    expect(JSON.stringify([api.logs, await api.get('/admin/logs')])).not.toContain('FAKE-C0DE');
  });

  it('stops its Codex when it is cancelled or another takes its place, and changes nothing', async () => {
    await api.post('/admin/login/device');
    await api.post('/admin/login/device');
    expect((await api.admin('DELETE /admin/login/device')).data.status).toBe('cancelled');
    openAi.signInService.deviceApproval = {};
    await waitFor('both homes to go', () => readdirSync(join(api.env.DATA_DIR, 'runner')).length === 0);
    expect(await api.get('/admin/login')).toMatchObject({ state: 'missing', login: null });
  });

  it('says why it cannot start', async () => {
    const cutOff = await startApiWithRunner(teardown, { CODEX_APP_SERVER_LOGIN_ISSUER: 'http://127.0.0.1:1' });
    const off = await startApi(teardown);
    const answers = await Promise.all([cutOff.api, off].map((server) => server.admin('POST /admin/login/device')));
    expect(answers).toMatchObject([
      { status: 502, body: { message: expect.stringContaining('could not be started') } },
      { status: 503, body: { message: expect.stringContaining('AUTH_RUNNER=off') } },
    ]);
    expect((await off.admin('GET /admin/login/device')).status).toBe(404);
  });
});

it('warns that the source of an upload must stop using it, and refuses a file whose token is spent', async () => {
  const login = openAi.signIn();
  expect(await upload(login)).toMatchObject({
    status: 'updated',
    warning: expect.stringContaining('must stop using its copy'),
  });
  await api.post('/admin/runner/run', { refresh: true });
  const redated = { ...login, last_refresh: new Date(Date.now() + 60_000).toISOString() };
  expect(await upload(redated)).toMatchObject({
    status: 'outdated',
    warning: expect.stringContaining('has been spent'),
  });
});

it('restores the login before a bad store, so that it beats the bad one on every host, but never a spent one', async () => {
  await upload(openAi.signIn());
  await api.post('/admin/runner/run', { refresh: true });
  const host = await api.register();
  const bad = openAi.signIn({ user: 'colleague', lastRefresh: new Date(Date.now() + 200_000).toISOString() });
  await host.call('POST /auth', { command: 'store', auth: bad });
  await api.settle();

  const history = await api.admin('GET /admin/login/history');
  expect(history.text).not.toMatch(/rt_|eyJ/);
  const [stored, good, spent] = history.data.logins;
  expect([stored, good, spent]).toMatchObject([
    { source: 'host', source_host_id: host.id, current: true },
    { spent: false },
    { spent: true },
  ]);
  const restore = ({ id }) => api.admin(`POST /admin/login/history/${id}/restore`);
  expect([(await restore(spent)).status, (await restore({ id: 999 })).status]).toEqual([409, 404]);
  expect((await restore(good)).data).toMatchObject({ state: 'ok', login: { source: 'restore' } });

  const { data } = await host.call('POST /auth', { ...EMPTY_RETRIEVE, last_refresh: bad.last_refresh });
  expect([data.status, openAi.accounts.accountOf(data.auth.tokens.access_token)]).toEqual(['outdated', 'account-1']);
  expect(await api.post('/admin/runner/run', { refresh: true })).toMatchObject({ applied: true });
});
