import { type AuthJson, refreshTokenOf, tokensOf } from '@codex-fleet/codex';
import { objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { EnvHttpProxyAgent, fetch } from 'undici';
import { NEVER_CONNECTED, type Verdict } from './runner';
import { explainFailure } from './single-refresh';

const CODEX_CLIENT_ID = 'app_EMoamEEZ73f0CkXaXp7hrann';
/** With these OpenAI has ended the login, though Codex takes them for passing trouble. */
const FINAL_CODES = [
  'app_session_terminated',
  'app_session_expired',
  'account_session_expired',
  'invalid_refresh_token',
  'account_deactivated',
  'invalid_grant',
];
const STILL_UNKNOWN = explainFailure({ status: 400 }, 'carried on');

function verdictOn(status: number, text: string, auth: AuthJson): Verdict {
  const { error, code: outerCode, id_token, access_token, refresh_token } = parseJsonObject(text) ?? {};
  if (status === 200 && textOf(access_token)) {
    const given = Object.entries({ id_token, access_token, refresh_token }).filter(([, token]) => textOf(token));
    const tokens = { ...tokensOf(auth), ...Object.fromEntries(given) };
    return { outcome: 'ok', updatedAuth: { tokens, last_refresh: new Date().toISOString() } };
  }
  const code = FINAL_CODES.find((final) => [objectOf(error).code, error, outerCode].includes(final));
  if (status === 400 && code)
    return { outcome: 'dead', reason: `OpenAI no longer accepts its refresh token (${code})` };
  return explainFailure({ status }, 'carried on');
}

/**
 * Only the body of a 400 tells an ended login from passing trouble, and Codex shows it nowhere. A refused request has
 * spent nothing, so it is made once more, to the address that Codex used.
 */
export async function explainBadRequest(
  url: string,
  auth: AuthJson,
  env: NodeJS.ProcessEnv,
  seconds: number,
): Promise<Verdict> {
  const either = (name: string) => env[name.toLowerCase()] ?? env[name] ?? '';
  const [httpProxy, httpsProxy] = [
    either('HTTP_PROXY') || either('ALL_PROXY'),
    either('HTTPS_PROXY') || either('ALL_PROXY'),
  ];
  // Codex can also go through a SOCKS proxy, and this request must not go round it.
  if (/^socks/i.test(httpProxy) || /^socks/i.test(httpsProxy)) return STILL_UNKNOWN;
  const dispatcher = new EnvHttpProxyAgent({
    httpProxy,
    httpsProxy,
    noProxy: either('NO_PROXY'),
    maxResponseSize: 1024 * 1024,
  });
  try {
    const response = await fetch(url, {
      dispatcher,
      method: 'POST',
      redirect: 'manual',
      signal: AbortSignal.timeout(Math.ceil(seconds * 1000)),
      headers: { 'Content-Type': 'application/json', 'User-Agent': 'codex-fleet' },
      body: JSON.stringify({
        client_id: CODEX_CLIENT_ID,
        grant_type: 'refresh_token',
        refresh_token: refreshTokenOf(auth),
      }),
    });
    return verdictOn(response.status, await response.text(), auth);
  } catch (error) {
    const code = textOf(objectOf(objectOf(error).cause).code) ?? '';
    return NEVER_CONNECTED.test(code) ? STILL_UNKNOWN : explainFailure({ status: NaN }, 'none');
  } finally {
    await dispatcher.destroy();
  }
}
