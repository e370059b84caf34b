import { drawsOnPlan, type LoginStatusResponse, type OverviewResponse } from '@codex-fleet/contracts';
import { pluralize, formatDateTime, formatMoney, formatNames } from '../../shared/format';

export interface Concern {
  tone: 'danger' | 'warning' | 'info';
  text: string;
  fix: [label: string, to: string];
}

function* aboutTheLogin(
  { state, message, login, runner_enabled, shared_hosts }: LoginStatusResponse,
  { versions }: OverviewResponse,
): Generator<Concern> {
  if (message)
    yield {
      tone: state === 'dead' || state === 'missing' ? 'danger' : 'warning',
      text: message,
      fix: [state === 'trouble' ? 'Try now' : state === 'unconfirmed' ? 'Review' : 'Sign in', '/login'],
    };
  else if (runner_enabled && versions.runner_state === 'fail')
    yield { tone: 'warning', text: "The runner's last check of the login failed.", fix: ['See why', '/login'] };
  if (login?.kind !== 'chatgpt') return;
  if (!runner_enabled)
    yield {
      tone: 'warning',
      text: 'The runner is off, so the server does not refresh the login.',
      fix: ['Turn it on', '/login'],
    };
  if (shared_hosts.length > 0) {
    const text = `The refresh token is on ${formatNames(shared_hosts.map(({ fqdn }) => fqdn))}, where a refresh or a logout could end the login for all.`;
    yield { tone: 'warning', text, fix: ['Broker them', '/hosts?only=shared'] };
  }
}

function* aboutTheQuota({
  chatgpt_usage: quota,
  quota_limit_percent: limit,
  quota_concerns,
}: OverviewResponse): Generator<Concern> {
  for (const { level, kind, model, message } of quota_concerns) {
    const isPlansOwn = kind !== 'month' && model === null;
    // The forecasts below say more about the plan's windows than that they are near the limit.
    if (level === 'near' && isPlansOwn) continue;
    yield {
      tone: level === 'limit' && model === null ? 'danger' : 'warning',
      text: message,
      fix: kind === 'today' ? ['Change it', '/settings'] : ['See what can be done', '/quota'],
    };
  }
  const foreseen = (what: string): Concern => ({
    tone: 'warning',
    text: `At this pace ${what}.`,
    fix: ['See who uses it', '/quota'],
  });
  for (const { name, used_percent, projected_percent, runs_out_at } of quota.windows) {
    if (used_percent >= limit) continue;
    if (runs_out_at)
      yield foreseen(`the quota for ${name} runs out before its reset, on ${formatDateTime(Date.parse(runs_out_at))}`);
    else if ((projected_percent ?? 0) >= limit)
      yield foreseen(`the quota for ${name} reaches the fleet's limit of ${limit}% before its reset`);
  }
  // Just after a sign-in there is no reading and no failure yet, which the quota's own card says.
  if (quota.error && !quota.error.startsWith('There is no reading'))
    yield { tone: 'warning', text: `The quota cannot be read: ${quota.error}.`, fix: ['Try now', '/quota'] };
}

function* aboutTheFleet({
  unpriced_models,
  guessed: { last_30_days: guessed },
  pricing,
  host_counts: { open, pending },
  tokens,
}: OverviewResponse): Generator<Concern> {
  const unpriced = formatNames(unpriced_models.map((model) => model ?? 'usage that names no model'));
  if (unpriced)
    yield {
      tone: 'warning',
      text: `Costs leave out ${unpriced}, for lack of a price.`,
      fix: ['Set a price', '/usage/prices'],
    };
  if (guessed.cost > 0)
    yield {
      tone: 'warning',
      text: `${formatMoney(guessed.cost, pricing.currency)} of the last 30 days is priced by a guess, because hosts named no model.`,
      fix: ['See why', '/usage'],
    };
  if (open > 0)
    yield {
      tone: 'info',
      text: `The window is open for ${pluralize(open, 'insecure host')}.`,
      fix: ['Review', '/hosts?only=open'],
    };
  if (pending > 0 && tokens.events > 0)
    yield {
      tone: 'info',
      text: `The install command has not been run on ${pluralize(pending, 'host')}.`,
      fix: ['Review', '/hosts?only=pending'],
    };
}

/** What needs attention, the worst first. */
export function concernsOf(overview: OverviewResponse, login: LoginStatusResponse): Concern[] {
  const all = [
    ...aboutTheLogin(login, overview),
    ...(drawsOnPlan(login.login) ? aboutTheQuota(overview) : []),
    ...aboutTheFleet(overview),
  ];
  return (['danger', 'warning', 'info'] as const).flatMap((tone) => all.filter((concern) => concern.tone === tone));
}
