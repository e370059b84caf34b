import { DAY } from '@codex-fleet/util/time';
import type { Finding } from '../alerts/alerts.service';
import type { ProvidedLogin } from '../runner/login-provider';

export interface HostFacts {
  /** Whether any host has asked for the login. */
  isWanted: boolean;
  /** Whether there are brokered hosts, and no runner to refresh for them. */
  lacksRefresher: boolean;
}

function whyAtRisk(
  { login, health, failures }: ProvidedLogin,
  { lacksRefresher }: HostFacts,
  now: number,
): string | undefined {
  const { state, message } = health;
  if (lacksRefresher && login?.refreshTokenHash)
    return "The server's runner is off, so nothing refreshes the login for hosts that get the access token only. Turn the runner on, or give those hosts the whole login.";
  // One failure is often cured by the next try, a minute later.
  if (state === 'trouble' && failures === 1 && now < (login?.expiresAt ?? Infinity)) return undefined;
  if (message) return message;
  if (login?.refreshTokenHash || login?.expiresAt === undefined) return undefined;
  const notice = Math.min(3 * DAY, (login.expiresAt - (login.issuedAt ?? login.createdAt)) / 2);
  return now >= login.expiresAt - notice ? 'The login has no refresh token. Please sign in again.' : undefined;
}

/** What about the login has stopped the hosts, or will. */
export function loginConditions(provided: ProvidedLogin, hosts: HostFacts, now: number): Finding[] {
  const { login, health, isRejected } = provided;
  const { state, expires_at } = health;
  const finding = (event: Finding['event'], message: string, occasion: string = event): Finding[] => [
    { event, occasion, message, details: { state, expires_at } },
  ];
  if (!login)
    return hosts.isWanted
      ? finding('login.missing', 'Hosts are asking for a login, and the fleet has none. Please sign in.')
      : [];
  if (state === 'dead') return finding('login.dead', String(health.message), login.digest);

  const why = whyAtRisk(provided, hosts, now);
  if (isRejected) return finding('login.unusable', `Hosts cannot run Codex. ${why ?? 'OpenAI rejects the token.'}`);
  if (!why) return [];
  return now >= (login.expiresAt ?? Infinity)
    ? finding('login.unusable', `Hosts cannot run Codex, because their token expired at ${String(expires_at)}. ${why}`)
    : finding('login.at_risk', `${why} Hosts work until their token expires${expires_at ? ` at ${expires_at}` : ''}.`);
}
