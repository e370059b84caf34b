import type { Reply } from './oauth';

export interface FakeQuota {
  fiveHours: number;
  week: number;
}

const windowOf = (usedPercent: number, seconds: number) => ({
  used_percent: usedPercent,
  limit_window_seconds: seconds,
  reset_after_seconds: seconds / 2,
  reset_at: Math.floor(Date.now() / 1000) + seconds / 2,
});

/** What ChatGPT's own API tells a signed-in account. */
export function chatGptReply(path: string, account: string, origin: string, { fiveHours, week }: FakeQuota): Reply {
  const reached = Math.max(fiveHours, week) >= 100;
  switch (path) {
    // An empty list makes Codex keep the one it was built with.
    case '/v1/models':
      return [200, { models: [] }];
    case '/backend-api/wham/config/bundle':
      return [200, {}];
    // Codex insists on https here, though it leaves model requests where its config points them.
    case '/backend-api/wham/accounts/check': {
      const routing = {
        workspace_backend_origin: origin.replace('http:', 'https:'),
        account_routing_override: 'NO_CONSTRAINT',
      };
      return [200, { accounts: [{ id: account, ...routing }] }];
    }
    case '/backend-api/wham/usage': {
      const windows = { primary_window: windowOf(fiveHours, 18_000), secondary_window: windowOf(week, 604_800) };
      return [200, { plan_type: 'pro', rate_limit: { allowed: !reached, limit_reached: reached, ...windows } }];
    }
    default:
      return [404, { error: { message: 'The fake has no such route.' } }];
  }
}
