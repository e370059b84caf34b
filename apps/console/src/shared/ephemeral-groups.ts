import { allTokensOf, type ListedJoinKey } from '@codex-fleet/contracts';

/** The hosts of the ephemeral join keys with one name, as the charts count them. */
export interface EphemeralGroup {
  name: string;
  /** The newest of those keys that has hosts, or else the newest. */
  keyId: number;
  hosts: number;
  jobs: number;
  month: { tokens: number; cost: number; events: number; unpriced_events: number };
}

function groupOf(newest: ListedJoinKey, keys: ListedJoinKey[]): EphemeralGroup {
  const sum = (count: (key: ListedJoinKey) => number | undefined) =>
    keys.reduce((total, key) => total + (count(key) ?? 0), 0);
  return {
    name: newest.name,
    keyId: (keys.find(({ hosts }) => hosts > 0) ?? newest).id,
    hosts: sum(({ hosts }) => hosts),
    jobs: sum(({ uses }) => uses),
    month: {
      tokens: sum(({ token_usage_month: month }) => (month ? allTokensOf(month) : 0)),
      cost: sum((key) => key.token_usage_month?.cost),
      events: sum((key) => key.token_usage_month?.events),
      unpriced_events: sum((key) => key.token_usage_month?.unpriced_events),
    },
  };
}

/** From keys with the newest first. A name whose keys have ended is left out, once it has nothing to show. */
export function ephemeralGroupsOf(keys: ListedJoinKey[]): EphemeralGroup[] {
  const ephemeral = keys.filter((key) => key.ephemeral);
  return ephemeral.flatMap((key) => {
    const named = ephemeral.filter(({ name }) => name === key.name);
    if (named[0] !== key) return [];
    const group = groupOf(key, named);
    return group.hosts > 0 || group.month.events > 0 || named.some(({ state }) => state === 'active') ? [group] : [];
  });
}
