import type { HostRecord } from '@codex-fleet/contracts';
import { formatNames, formatRelative } from '../../shared/format';

type Host = Pick<HostRecord, 'fqdn' | 'token_expires_at'>;

const endOf = ({ token_expires_at }: Host): number => (token_expires_at ? Date.parse(token_expires_at) : 0);

/** `hosts` are those of `total` whose tokens end last. */
export function describeEndingTokens(hosts: Host[], total: number, now: number): string {
  const [first] = hosts;
  if (first && total === 1) {
    const end = endOf(first);
    if (end <= now) return `The token on ${first.fqdn} ended ${formatRelative(end, now)}.`;
    // In its last seconds, "just now" would be said of the future.
    return `The token on ${first.fqdn} ends ${formatRelative(Math.max(end, now + 30_000), now)}.`;
  }
  const names = formatNames(
    hosts.map(({ fqdn }) => fqdn),
    { total },
  );
  const running = hosts.filter((host) => endOf(host) > now).length;
  const state = running === 0 ? 'have ended' : running === total ? 'end soon' : 'end soon or have ended';
  return `The tokens on ${names} ${state}.`;
}
