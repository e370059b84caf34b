import { startFakeHttpsHost, Teardown } from '@codex-fleet/testing';
import { prepareHost, refusal, startAlone, startOn, UNKNOWN_ID } from '../../../test/start-gateway';

const teardown = new Teardown();
let gateway, call, client, sentry;

beforeAll(async () => {
  sentry = await startFakeHttpsHost(teardown, '*.ingest.us.sentry.io');
  const host = await prepareHost(teardown, (toml) => toml.replace('feedback.enabled = false', ''));
  ({ call, client } = gateway = await startOn(teardown, host, { env: sentry.env, permissions: ['login'] }));
});
afterAll(teardown.run);

it('reads the account, its limits, its usage and the models', async () => {
  expect(await client.account.read()).toMatchObject({
    account: { type: 'chatgpt', plan_type: 'pro' },
    requires_openai_auth: true,
  });
  expect(await client.account.rateLimits()).toMatchObject({
    rate_limits: { primary: { used_percent: 12, window_duration_mins: 300 }, secondary: { used_percent: 34 } },
    rate_limits_by_limit_id: { codex: { plan_type: 'pro' } },
    rate_limit_reset_credits: { available_count: 2 },
  });
  expect(await client.account.usage()).toMatchObject({
    summary: { lifetime_tokens: 12_345 },
    daily_usage_buckets: [{ start_date: '2025-01-02', tokens: 12_345 }],
  });
  const { data, next_cursor } = await client.listModels({ limit: 1 });
  expect(data).toMatchObject([{ is_default: true, supported_reasoning_efforts: expect.any(Array) }]);
  expect((await client.listModels({ cursor: next_cursor })).data.map(({ id }) => id)).toContain('gpt-5.5');
});

it('spends a reset once for each key, and nudges the owner', async () => {
  const consume = async () => (await client.account.consumeReset({ idempotency_key: 'once' })).outcome;
  expect([await consume(), await consume(), gateway.openAi.chatGpt.resetsAvailable]).toEqual([
    'reset',
    'alreadyRedeemed',
    1,
  ]);
  expect(await call('POST /account/reset-credits/consume')).toEqual(refusal(400, 'INVALID_REQUEST', 'idempotency_key'));
  const nudge = async () => (await client.account.sendNudgeEmail({ credit_type: 'usage_limit' })).status;
  expect([await nudge(), await nudge(), gateway.openAi.chatGpt.nudges[0]]).toEqual([
    'sent',
    'cooldown_active',
    'usage_limit',
  ]);
});

it("uploads feedback in the background, with the thread's rollout if one is named", async () => {
  const [everything, { id, talk }] = [await gateway.subscribe(''), await gateway.thread()];
  await talk();
  const uploaded = async (request) => {
    const answer = await call('POST /feedback', { classification: 'bad_result', reason: 'Too slow', ...request });
    expect(answer).toEqual({
      status: 201,
      body: { success: true, thread_id: expect.any(String), ...request },
    });
    expect(await everything.next('feedback/completed')).toEqual({ ...answer.body, error: null });
    return sentry.received.splice(0).join();
  };

  const [alone, withThread] = [await uploaded({}), await uploaded({ thread_id: id })];
  expect([alone, withThread].map((sent) => [sent.includes('Too slow'), sent.includes('rollouts.tar.gz')])).toEqual([
    [true, false],
    [true, true],
  ]);
  expect(await call('POST /feedback', { classification: ' ' })).toEqual(
    refusal(400, 'INVALID_REQUEST', 'classification'),
  );
  expect((await call('POST /feedback', { classification: 'bug', thread_id: UNKNOWN_ID })).status).toBe(404);
});

it('signs out and in when it was started with that power', async () => {
  const everything = await gateway.subscribe('');
  await client.rpc('account/logout');
  expect(await everything.next('account/updated')).toMatchObject({ auth_mode: null });
  expect((await client.account.read()).account).toBeNull();
  await client.rpc('account/login/start', { type: 'apiKey', apiKey: 'sk-fake' });
  expect((await client.account.read()).account).toEqual({ type: 'apiKey' });
  expect(await call('GET /account/rate-limits')).toEqual(refusal(409, 'CONFLICT', 'chatgpt authentication required'));
});

it("says where Bedrock's credentials come from, and that feedback is turned off", async () => {
  const env = { AWS_EC2_METADATA_DISABLED: 'true', AWS_REGION: 'us-east-1' };
  const bedrock = await startAlone(teardown, { config: 'model_provider = "amazon-bedrock"\n', env });
  expect(await bedrock.client.account.read()).toMatchObject({
    account: { type: 'amazonBedrock', credential_source: 'awsManaged' },
    requires_openai_auth: false,
  });
  const everything = await bedrock.subscribe('');
  await bedrock.client.sendFeedback({ classification: 'bug' });
  expect(await everything.next('feedback/completed')).toMatchObject({
    success: false,
    error: expect.stringContaining('disabled'),
  });
});
