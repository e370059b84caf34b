import { apiKeyLogin, Teardown } from '@codex-fleet/testing';
import { startApi, startApiWithRunner } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

let api, openAi, login;
beforeEach(async () => {
  ({ api, openAi } = await startApiWithRunner(teardown));
  await api.post('/admin/auth/upload', { auth: (login = openAi.signIn()) });
});

it('spends one reset for each key, and shows the new quota at once', async () => {
  expect(await api.get('/admin/chatgpt/account')).toMatchObject({
    resets_available: 2,
    daily_tokens: [{ date: '2025-01-02', tokens: 12_345 }],
  });
  const outcomes = [];
  for (const idempotency_key of ['a', 'a', 'b'])
    outcomes.push((await api.post('/admin/chatgpt/account/reset', { idempotency_key })).outcome);
  expect(outcomes).toEqual(['reset', 'already_redeemed', 'nothing_to_reset']);
  expect([
    (await api.get('/admin/chatgpt/account')).resets_available,
    (await api.get('/admin/overview')).chatgpt_usage.secondary_used_percent,
  ]).toEqual([1, 0]);
  expect((await api.admin('POST /admin/chatgpt/account/reset', {})).status).toBe(422);
});

it('nudges the owner, and says when ChatGPT will not do so again yet', async () => {
  const nudge = (reason) => api.post('/admin/chatgpt/account/nudge', { reason });
  expect([await nudge('usage_limit'), await nudge('credits'), openAi.chatGpt.nudges]).toEqual([
    { status: 'sent' },
    { status: 'cooldown_active' },
    ['usage_limit', 'credits'],
  ]);
});

it('says why it cannot ask, and never spends the refresh token on it', async () => {
  await api.settle();
  const refusal = async (server) => {
    const { status, body } = await server.admin('GET /admin/chatgpt/account');
    return [status, body.message];
  };
  openAi.accounts.reject(login.tokens.access_token);
  expect([await refusal(api), openAi.signInService.refreshRequests]).toEqual([[502, 'ChatGPT answered HTTP 401'], 0]);
  await api.post('/admin/auth/upload', { auth: apiKeyLogin() });
  expect([await refusal(api), await refusal(await startApi(teardown))]).toEqual([
    [404, expect.any(String)],
    [503, expect.any(String)],
  ]);
});

it("lists Codex's own models and efforts without calling anyone", async () => {
  const { models } = await api.get('/admin/models');
  expect(models.filter((model) => model.is_default)).toHaveLength(1);
  expect(models.find(({ id }) => id === 'gpt-5.5').efforts).toEqual(['low', 'medium', 'high', 'xhigh']);
  expect(openAi.proxy.refused).toEqual([]);
});
