import { Teardown, waitFor } from '@codex-fleet/testing';
import { EMPTY_RETRIEVE, peerOf, startApi, startApiOn } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api;
beforeEach(async () => {
  api = await startApi(teardown);
});

it('stops everything with the kill switch but health, sign-in and the switch, on every server and over a restart', async () => {
  const [host, peer] = [await api.register(), await peerOf(teardown, api)];
  await api.post('/admin/api/state', { disabled: 'on' });
  await waitFor('the other server to notice', async () => (await peer.anonymous('GET /versions')).status === 503);
  await api.stop();
  api = await startApiOn(teardown, api.env);

  for (const route of [
    'POST /auth',
    'POST /usage',
    'POST /mcp',
    'GET /versions',
    `GET /install/${host.installer.token}`,
    'GET /admin/overview',
  ]) {
    expect(await api.admin(route, undefined, { 'x-api-key': host.key })).toMatchObject({
      status: 503,
      body: { message: 'API disabled by administrator' },
    });
  }
  for (const route of ['GET /health', 'GET /ready', 'GET /console/', 'GET /admin/session', 'GET /admin/api/state']) {
    expect((await api.admin(route)).status).toBe(200);
  }
  expect((await api.anonymous('POST /sign-in', { secret: api.adminToken })).status).toBe(200);
  expect((await api.anonymous('POST /admin/api/state', { disabled: false })).status).toBe(401);

  await api.post('/admin/api/state', { disabled: false });
  expect((await api.anonymous(`GET /install/${host.installer.token}`)).status).toBe(200);
});

it('keeps what a change of quota mode leaves out, clamps the limit, and tells hosts', async () => {
  await api.post('/admin/quota-mode', { hard_fail: true, limit_percent: 10, week_partition: '5' });
  expect(await api.post('/admin/quota-mode', { hard_fail: 'no' })).toEqual({
    hard_fail: false,
    limit_percent: 50,
    week_partition: 5,
    use_credits: true,
  });
  expect((await api.admin('POST /admin/quota-mode', { hard_fail: true, week_partition: 3 })).status).toBe(422);
  const { data } = await (await api.register()).call('POST /auth', EMPTY_RETRIEVE);
  expect(data).toMatchObject({ quota_hard_fail: false, quota_limit_percent: 50, quota_week_partition: 5 });
});

it('lets credits pay until a hard limit is saved, and then as the switch says', async () => {
  const after = async (body) => (await api.post('/admin/quota-mode', body)).use_credits;
  expect(await api.get('/admin/quota-mode')).toMatchObject({ hard_fail: true, use_credits: true });
  expect([
    await after({ hard_fail: true }),
    await after({ hard_fail: true, use_credits: true }),
    await after({ hard_fail: true, limit_percent: 90 }),
  ]).toEqual([false, true, true]);
});

it('loses none of several changes that are made at once', async () => {
  const peer = await peerOf(teardown, api);
  await Promise.all([
    api.post('/admin/cdx-silent', { silent: true }),
    peer.post('/admin/codex-version', { selection: 'rust-v0.50.1' }),
    peer.post('/admin/prune-policy', { inactivity_days: 7 }),
  ]);
  await api.post('/admin/api/state', { disabled: false });
  expect(await api.get('/admin/overview')).toMatchObject({
    cdx_silent: true,
    client_version_lock: '0.50.1',
    inactivity_window_days: 7,
  });
});
