import { chatGptLogin, FakeService, Teardown } from '@codex-fleet/testing';
import { startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

it('reports the fleet and its requests, even under the kill switch, and names no host and no secret', async () => {
  const window = { used_percent: 41, limit_window_seconds: 18_000, reset_at: Math.floor(Date.now() / 1000) + 600 };
  const chatGpt = await FakeService.start(teardown, {
    body: { plan_type: 'pro', rate_limit: { primary_window: window } },
  });
  const api = await startApi(teardown, { CHATGPT_BASE_URL: chatGpt.url });
  const [auth, host] = [chatGptLogin(), await api.register()];
  expect((await api.admin('GET /metrics')).text).toContain('codex_fleet_login_state{state="missing"} 1');
  await api.post('/admin/auth/upload', { auth });
  await api.settle();
  await api.post('/admin/chatgpt/usage/refresh');
  await host.call('POST /usage', { input: 1000, cached: 200, output: 100 });
  const link = new URL(host.installer.url).pathname;
  await api.anonymous(`GET ${link}`);
  await api.anonymous(`GET /${host.key}`);
  await api.post('/admin/api/state', { disabled: true });

  const { text, headers } = await api.admin('GET /metrics');
  expect(headers['content-type']).toContain('version=0.0.4');
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'codex_fleet_database_up 1',
      'codex_fleet_hosts 1',
      'codex_fleet_login_state{state="ok"} 1',
      'codex_fleet_login_state{state="missing"} 0',
      'codex_fleet_quota_used_percent{window_seconds="18000"} 41',
      'codex_fleet_tokens{kind="cached"} 200',
      'codex_fleet_cost 0.002275',
      'codex_fleet_http_request_duration_seconds_count{method="GET",route="/install/:token",status="200"} 1',
    ]),
  );
  const planted = [host.key, host.fqdn, link, api.adminToken, auth.tokens.access_token, auth.tokens.refresh_token];
  expect(planted.filter((secret) => text.includes(secret))).toEqual([]);
});
