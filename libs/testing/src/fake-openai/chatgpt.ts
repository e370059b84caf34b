import type { Reply } from './oauth';

const WINDOW_SECONDS = { fiveHours: 18_000, week: 604_800 };
type WindowName = keyof typeof WINDOW_SECONDS;

/** ChatGPT's own API, as a signed-in account sees it. */
export class ChatGptService {
  /** Percentages used. */
  readonly quota: Record<WindowName, number> = { fiveHours: 12, week: 34 };
  /** Unless this is set, each window is halfway through at every reading. */
  windowsBeganAt?: Record<WindowName, number>;
  /** The balance of bought credits. */
  credits = 0;
  /** A monthly spend limit. */
  budget?: { used: number; limit: number };
  /** The percentage of its own week that each of these models has used. */
  modelQuota: Record<string, number> = {};
  resetsAvailable = 2;
  dailyTokens = [{ start_date: '2025-01-02', tokens: 12_345 }];
  /** What each email to the workspace's owner was about. */
  readonly nudges: string[] = [];
  private readonly redeemed = new Set<string>();

  reply(path: string, body: Record<string, string | undefined>, account: string, origin: string): Reply {
    switch (path.replace('/backend-api/wham', '')) {
      // An empty list makes Codex keep the one it was built with.
      case '/v1/models':
        return [200, { models: [] }];
      case '/config/bundle':
        return [200, {}];
      // Codex insists on https here, though it leaves model requests where its config points them.
      case '/accounts/check': {
        const routing = {
          workspace_backend_origin: origin.replace('http:', 'https:'),
          account_routing_override: 'NO_CONSTRAINT',
        };
        return [200, { accounts: [{ id: account, ...routing }] }];
      }
      case '/usage':
        return [200, this.usage()];
      case '/profiles/me':
        return [200, this.profile()];
      case '/rate-limit-reset-credits':
        return [200, { credits: [], available_count: this.resetsAvailable }];
      case '/rate-limit-reset-credits/consume':
        return [200, { code: this.redeem(String(body.redeem_request_id)) }];
      case '/accounts/send_add_credits_nudge_email':
        return [this.nudges.push(String(body.credit_type)) > 1 ? 429 : 200, {}];
      default:
        return [404, { error: { message: 'The fake has no such route.' } }];
    }
  }

  private usage(): object {
    const reached = Math.max(...Object.values(this.quota)) >= 100;
    const windows = { primary_window: this.window('fiveHours'), secondary_window: this.window('week') };
    return {
      plan_type: 'pro',
      rate_limit: { allowed: !reached, limit_reached: reached, ...windows },
      credits: { has_credits: this.credits > 0, unlimited: false, balance: String(this.credits) },
      spend_control: this.spendControl(),
      additional_rate_limits: Object.entries(this.modelQuota).map(([model, used]) => ({
        limit_name: model,
        metered_feature: `codex_${model}`,
        rate_limit: { allowed: used < 100, limit_reached: used >= 100, primary_window: this.window('week', used) },
      })),
      rate_limit_reset_credits: { available_count: this.resetsAvailable },
    };
  }

  private spendControl(): object {
    if (!this.budget) return { reached: false };
    const { used, limit } = this.budget;
    const [used_percent, left] = [Math.floor((used * 100) / limit), 12 * 86_400];
    const amounts = { limit: String(limit), used: String(used), remaining: String(limit - used) };
    const reset = { reset_after_seconds: left, reset_at: Math.floor(Date.now() / 1000) + left };
    const percentages = { used_percent, remaining_percent: 100 - used_percent };
    return { reached: used >= limit, individual_limit: { ...amounts, ...percentages, ...reset } };
  }

  private window(name: WindowName, used = this.quota[name]): object {
    const [seconds, now] = [WINDOW_SECONDS[name], Math.floor(Date.now() / 1000)];
    const left = this.windowsBeganAt
      ? seconds - ((now - Math.floor(this.windowsBeganAt[name] / 1000)) % seconds)
      : seconds / 2;
    return {
      used_percent: used,
      limit_window_seconds: seconds,
      reset_after_seconds: left,
      reset_at: now + left,
    };
  }

  private profile(): object {
    const counts = this.dailyTokens.map(({ tokens }) => tokens);
    const lifetime_tokens = counts.reduce((sum, count) => sum + count, 0);
    return {
      stats: { lifetime_tokens, peak_daily_tokens: Math.max(...counts), daily_usage_buckets: this.dailyTokens },
    };
  }

  private redeem(key: string): string {
    if (this.redeemed.has(key)) return 'already_redeemed';
    if (this.resetsAvailable === 0) return 'no_credit';
    if (this.quota.fiveHours + this.quota.week === 0) return 'nothing_to_reset';
    this.redeemed.add(key);
    this.resetsAvailable--;
    Object.assign(this.quota, { fiveHours: 0, week: 0 });
    return 'reset';
  }
}
