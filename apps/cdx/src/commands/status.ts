import type { SyncResponse } from '@codex-fleet/contracts';
import { messageOf, quotaStandingOf } from '@codex-fleet/host';
import type { Context } from '../context';
import { type Ending, endingFor } from '../ending';
import { barLine, duration, money } from '../launch/summary';
import { paintFor, plain, print } from '../terminal';

/** Built field by field, since the answer may hold a token. */
function statusOf({ settings, codexes, fleet, env }: Context, answer: SyncResponse | undefined, error: string | null) {
  const codex = codexes.best(fleet.standing);
  const quota = answer && quotaStandingOf(answer, env);
  return {
    host: settings.fqdn,
    fleet: settings.baseUrl,
    error,
    wrapper_version: PACKAGE_VERSION,
    codex: {
      path: codex?.path ?? null,
      version: codex?.version ?? null,
      target: fleet.standing.codexVersion,
      pinned: fleet.standing.isPinned,
    },
    secure: fleet.standing.secure,
    vip: answer?.host.vip ?? null,
    credential_mode: answer?.host.credential_mode ?? null,
    login: answer
      ? { state: answer.login.state, message: answer.login.message, expires_at: answer.login.expires_at }
      : null,
    quota: quota
      ? {
          action: quota.action,
          windows: quota.bars.map((bar) => ({
            name: bar.name,
            used_percent: bar.percent,
            resets_in_seconds: bar.resetsInSeconds,
          })),
        }
      : null,
    usage_month: answer ? { ...answer.token_usage_month, currency: answer.currency } : null,
  };
}

function rowsOf(
  { host, fleet, error, codex, login, usage_month: month, ...status }: ReturnType<typeof statusOf>,
  now: number,
) {
  const joined = (...parts: (string | false | null)[]) => parts.filter(Boolean).join(', ');
  const secondsLeft = login?.expires_at ? (Date.parse(login.expires_at) - now) / 1000 : undefined;
  const expiry =
    secondsLeft !== undefined && (secondsLeft > 0 ? `token expires in ${duration(secondsLeft)}` : 'token has expired');
  return {
    host: joined(host, status.secure ? 'secure' : 'insecure', status.credential_mode, status.vip === true && 'VIP'),
    fleet: error ?? fleet,
    cdx: status.wrapper_version,
    Codex: joined(
      codex.version ?? codex.path ?? 'none',
      codex.target !== null && `${codex.pinned ? 'pinned to' : 'latest is'} ${codex.target}`,
    ),
    login: login && (login.message ?? joined(login.state, expiry)),
    month:
      month &&
      `${money(month.cost, month.currency)}, ${month.total.toLocaleString('en-US')} tokens in ${month.events} responses`,
  };
}

/** Shows where this host stands. It writes no login and no document. */
export async function status(context: Context, asJson: boolean): Promise<Ending> {
  const [answer, error] = await context.fleet.peek().then(
    (answered) => [answered, null] as const,
    (thrown: unknown) => [undefined, messageOf(thrown)] as const,
  );
  const facts = statusOf(context, answer, error);
  if (asJson) {
    print(JSON.stringify(facts, null, 2));
  } else {
    const now = answer ? Date.parse(answer.server_time) : Date.now();
    for (const [name, text] of Object.entries(rowsOf(facts, now))) if (text) print(`${name.padEnd(7)} ${plain(text)}`);
    for (const bar of answer ? quotaStandingOf(answer, context.env).bars : []) print(barLine(bar, paintFor(1)));
  }
  return endingFor(answer !== undefined);
}
