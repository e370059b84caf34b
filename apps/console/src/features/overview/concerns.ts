import { drawsOnPlan, type LoginStatusResponse, type OverviewResponse } from '@codex-fleet/contracts';
import { formatDateTime, formatNames, pluralize, quotaFor } from '../../shared/format';
import { formatMoney } from '../../shared/money';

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
      fix: [
        state === 'trouble' ? 'Check the login' : state === 'unconfirmed' ? 'Confirm the login' : 'Sign in',
        '/login',
      ],
    };
  else if (runner_enabled && versions.runner_state === 'fail')
    yield { tone: 'warning', text: "The runner's last check of the login failed.", fix: ['See why', '/login'] };
  if (login?.kind !== 'chatgpt') return;
  if (!runner_enabled)
    yield {
      tone: 'warning',
      text: 'The runner is off, so the server does not refresh the login.',
      fix: ['See how to turn it on', '/login'],
    };
  if (shared_hosts.length > 0) {
    const names = formatNames(shared_hosts.map(({ fqdn }) => fqdn));
    const text = `${names} ${shared_hosts.length === 1 ? 'gets' : 'get'} the whole login, so a refresh or a logout there could end it for every host.`;
    yield { tone: 'warning', text, fix: ['See what to do', '/hosts?only=shared'] };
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
      fix: kind === 'today' ? ['Change the allowance', '/settings'] : ['See what to do', '/quota'],
    };
  }
  const forecast = (what: string): Concern => ({
    tone: 'warning',
    text: `At this pace, ${what}.`,
    fix: ['See who uses it', '/quota'],
  });
  for (const { name, used_percent, projected_percent, runs_out_at } of quota.windows) {
    if (used_percent >= limit) continue;
    if (runs_out_at)
      yield forecast(`${quotaFor(name)} runs out before its reset, on ${formatDateTime(Date.parse(runs_out_at))}`);
    else if ((projected_percent ?? 0) >= limit)
      yield forecast(`${quotaFor(name)} reaches the fleet's limit of ${limit}% before its reset`);
  }
  // Just after a sign-in there is no reading and no failure yet, which the quota's own card says.
  if (quota.error && !quota.error.startsWith('There is no reading'))
    yield {
      tone: 'warning',
      text: `The server cannot read the quota: ${quota.error}.`,
      fix: ['See the quota', '/quota'],
    };
}

function* aboutTheFleet({
  unpriced_models,
  guessed: { last_30_days: guessed },
  pricing,
  host_counts: { open, pending, old_wrapper },
  tokens,
}: OverviewResponse): Generator<Concern> {
  const unpriced = formatNames(unpriced_models.map((model) => model ?? 'usage that names no model'));
  if (unpriced)
    yield {
      tone: 'warning',
      text: `The server has no price for ${unpriced}, so costs leave that usage out.`,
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
      text: `${pluralize(open, 'time-limited host')} may use the login right now.`,
      fix: ['See which', '/hosts?only=open'],
    };
  if (old_wrapper > 0)
    yield {
      tone: 'info',
      text: `You have not moved ${pluralize(old_wrapper, 'host')} from the old wrapper to cdx yet.`,
      fix: ['See which', '/hosts?only=old_wrapper'],
    };
  if (pending > 0 && tokens.events > 0)
    yield {
      tone: 'info',
      text: `Nobody has run the install command on ${pluralize(pending, 'host')} yet.`,
      fix: ['See which', '/hosts?only=pending'],
    };
}

/** What keeps hosts from reaching the server, besides the refused hosts that the overview names. */
export function* aboutReach({ address_problems, refused_hosts, host_counts }: OverviewResponse): Generator<Concern> {
  for (const text of address_problems) yield { tone: 'danger', text, fix: ['See the addresses', '/settings'] };
  const more = host_counts.refused - refused_hosts.length;
  if (more > 0)
    yield {
      tone: 'warning',
      text: `The server has refused ${pluralize(more, 'more host')} from a new address.`,
      fix: ['See all', '/hosts?only=refused'],
    };
}

/** What needs attention, the worst first. */
export function concernsOf(overview: OverviewResponse, login: LoginStatusResponse): Concern[] {
  const all = [
    ...aboutReach(overview),
    ...aboutTheLogin(login, overview),
    ...(drawsOnPlan(login.login) ? aboutTheQuota(overview) : []),
    ...aboutTheFleet(overview),
  ];
  return (['danger', 'warning', 'info'] as const).flatMap((tone) => all.filter((concern) => concern.tone === tone));
}
