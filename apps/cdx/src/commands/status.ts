import { allTokensOf, hasCredits, type QuotaBar, type SyncResponse } from '@codex-fleet/contracts';
import { messageOf, modelStatusesOf, quotaStatusOf } from '@codex-fleet/host';
import { duration } from '@codex-fleet/util/duration';
import { explain, loginProblem } from '../launch/remedies';
import { money, quotaLines } from '../launch/summary';
import { defaultRun } from '../launch/who-pays';
import { type ExitStatus, exitStatusFor } from '../process/exit-status';
import { paintFor, print, stripControlCharacters } from '../process/terminal';
import type { Context } from '../runtime/context';
import { serviceStatusOf } from '../service/status';

const isPerModel = ({ model }: QuotaBar): boolean => model !== undefined;

const toWindow = ({ name, percent, resetsInSeconds }: QuotaBar) => ({
  name,
  used_percent: percent,
  resets_in_seconds: resetsInSeconds,
});

function quotaOf(context: Context, answer: SyncResponse) {
  const { payer, quota } = defaultRun(context, answer);
  const verdict = payer === 'login' ? quota : undefined;
  const { chatgpt_usage: reading } = answer;
  return {
    payer,
    action: verdict?.action ?? 'allow',
    message: verdict?.message ?? null,
    remedy: verdict?.remedy ?? null,
    windows: quotaStatusOf(answer, context.env).bars.map(toWindow),
    models: modelStatusesOf(answer, context.env).map(({ model, action, bars }) => ({
      model,
      action,
      windows: bars.filter(isPerModel).map(toWindow),
    })),
    credits: hasCredits(reading) ? { balance: reading.credit_balance, unlimited: reading.unlimited === true } : null,
  };
}

function printQuota({ env }: Context, answer: SyncResponse, quota: ReturnType<typeof quotaOf>): void {
  const ofModels = modelStatusesOf(answer, env).flatMap(({ bars }) => bars.filter(isPerModel));
  const bars = [...quotaStatusOf(answer, env).bars, ...ofModels];
  for (const text of quotaLines(bars, answer.chatgpt_usage, paintFor(1))) print(text);
  if (quota.payer === 'provider') print('policy  Another provider pays here, so the quota stops nothing.');
  else if (quota.payer === 'token')
    print('policy  The account of CODEX_ACCESS_TOKEN pays here, so the quota stops nothing.');
  else if (quota.message)
    print(`policy  ${stripControlCharacters([quota.message, quota.remedy].filter(Boolean).join(' '))}`);
}

/** Built field by field, since the answer may hold a token. */
function statusOf(context: Context, answer: SyncResponse | undefined, error: string | null) {
  const { settings, codexes, fleet } = context;
  const codex = codexes.best(fleet.status);
  return {
    host: settings.fqdn,
    fleet: settings.baseUrl,
    error,
    wrapper_version: PACKAGE_VERSION,
    service: serviceStatusOf(context).state,
    codex: {
      path: codex?.path ?? null,
      version: codex?.version ?? null,
      target: fleet.status.codexVersion,
      pinned: fleet.status.isPinned,
    },
    secure: fleet.status.secure,
    vip: answer?.host.vip ?? null,
    credential_mode: answer?.host.credential_mode ?? null,
    login: answer
      ? { state: answer.login.state, message: answer.login.message, expires_at: answer.login.expires_at }
      : null,
    quota: answer ? quotaOf(context, answer) : null,
    usage_month: answer ? { ...answer.token_usage_month, currency: answer.currency } : null,
  };
}

function rowsOf(
  { host, fleet, codex, login, usage_month: month, ...status }: ReturnType<typeof statusOf>,
  now: number,
  failure: string | undefined,
) {
  const joined = (...parts: (string | false | null)[]) => parts.filter(Boolean).join(', ');
  const secondsLeft = login?.expires_at ? (Date.parse(login.expires_at) - now) / 1000 : undefined;
  const expiry =
    secondsLeft !== undefined && (secondsLeft > 0 ? `token expires in ${duration(secondsLeft)}` : 'token has expired');
  return {
    host: joined(
      host,
      status.secure ? 'trusted' : 'time-limited',
      status.credential_mode &&
        `gets ${status.credential_mode === 'brokered' ? 'the access token only' : 'the whole login'}`,
      status.vip === true && 'exempt from the quota limit',
    ),
    fleet: failure ?? fleet,
    cdx: status.wrapper_version,
    service: status.service,
    Codex: joined(
      codex.version ?? codex.path ?? 'not installed',
      codex.target !== null && `${codex.pinned ? 'pinned to' : 'latest is'} ${codex.target}`,
    ),
    login: login && (loginProblem(login, status.secure) ?? login.message ?? joined(login.state, expiry)),
    month:
      month &&
      `${money(month.cost, month.currency)}, ${allTokensOf(month).toLocaleString('en-US')} tokens in ${month.events.toLocaleString('en-US')} ${month.events === 1 ? 'response' : 'responses'} on this host`,
  };
}

/** Shows this host's status. It writes no login and no document. */
export async function status(context: Context, asJson: boolean): Promise<ExitStatus> {
  const [answer, failure] = await context.fleet.fetchStatus().then(
    (answered) => [answered, undefined] as const,
    (thrown: unknown) => [undefined, thrown] as const,
  );
  const facts = statusOf(context, answer, answer ? null : messageOf(failure));
  if (asJson) {
    print(JSON.stringify(facts, null, 2));
  } else {
    const now = answer ? Date.parse(answer.server_time) : Date.now();
    for (const [name, text] of Object.entries(rowsOf(facts, now, answer ? undefined : explain(failure))))
      if (text) print(`${name.padEnd(7)} ${stripControlCharacters(text)}`);
    if (answer && facts.quota) printQuota(context, answer, facts.quota);
  }
  return exitStatusFor(answer !== undefined);
}
