import type { ServiceState } from '@codex-fleet/contracts';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const DAYS = 60;
/** Of the ten that a token lasts. */
const OLD_TOKEN_DAYS = 9;

export interface DemoHost {
  fqdn: string;
  user: string;
  /** Runs on a working day, at most. */
  pace: number;
  /** An older wrapper may name none. */
  model?: string;
  secure?: boolean;
  vip?: boolean;
  /** `/auth` leaves it shared, as an older wrapper does. */
  route?: '/sync' | '/auth';
  /** The join key that it comes with. */
  joins?: 'build-servers' | 'github-actions';
  /** Its key is then refused from this address. */
  movesTo?: string;
  service?: ServiceState;
  /** It last got a token so long ago that this is about to end. */
  hasOldToken?: true;
}

export const HOSTS: DemoHost[] = [
  { fqdn: 'workstation.example.com', user: 'dev', pace: 5, model: 'gpt-6.3-astra', vip: true, service: 'linked' },
  {
    fqdn: 'laptop.example.com',
    user: 'dev',
    pace: 3,
    model: 'gpt-6.2-sol',
    movesTo: '198.51.100.23',
    service: 'offline',
  },
  { fqdn: 'ci-1.example.com', user: 'ci', pace: 3, model: 'gpt-6.2-sol', joins: 'build-servers', service: 'linked' },
  { fqdn: 'ci-2.example.com', user: 'ci', pace: 2, model: 'gpt-6-luna', joins: 'build-servers', service: 'linked' },
  {
    fqdn: 'gpu-box.example.com',
    user: 'train',
    pace: 2,
    model: 'gpt-6.3-astra',
    joins: 'build-servers',
    service: 'polling',
  },
  { fqdn: 'staging.example.com', user: 'deploy', pace: 2, model: 'gpt-5.5', hasOldToken: true },
  { fqdn: 'lab-kiosk.example.com', user: 'guest', pace: 1, model: 'local-coder-32b', secure: false },
  { fqdn: 'legacy.example.com', user: 'ops', pace: 1, route: '/auth' },
  { fqdn: 'runner', user: 'runner', pace: 1, model: 'gpt-6.3-astra', joins: 'github-actions' },
  { fqdn: 'runner', user: 'runner', pace: 1, model: 'gpt-6.2-sol', joins: 'github-actions' },
];

export interface Run {
  /** Its place in HOSTS. */
  host: number;
  at: number;
  usages: {
    id: string;
    occurred_at: string;
    model?: string;
    input: number;
    cached: number;
    output: number;
    reasoning: number;
  }[];
}

/** The Park-Miller generator, so that every demo looks the same. */
function seededRandom(): () => number {
  let state = 8488;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** Oldest first. The fleet gets busier over the weeks, and rests at weekends. */
export function generateRuns(now: number): Run[] {
  const random = seededRandom();
  const upTo = (most: number) => Math.ceil(random() * most);
  const runs: Run[] = [];
  for (let daysAgo = DAYS; daysAgo > 0; daysAgo--) {
    for (const [host, { pace, model, hasOldToken }] of HOSTS.entries()) {
      // A run would have renewed its token.
      if (hasOldToken && daysAgo <= OLD_TOKEN_DAYS) continue;
      for (let left = Math.round(random() * pace * (1.2 - daysAgo / 150)); left > 0; left--) {
        const at = Math.floor(now - (daysAgo - random()) * DAY);
        if (new Date(at).getUTCDay() % 6 === 0 && random() < 0.6) continue;
        const usages = Array.from({ length: 2 + upTo(8) }, (_, index) => {
          const output = upTo(5000);
          const counts = { input: upTo(40_000), cached: upTo(160_000), output, reasoning: upTo(output / 2) };
          return { id: `demo-${runs.length}-${index}`, occurred_at: new Date(at).toISOString(), model, ...counts };
        });
        runs.push({ host, at, usages });
      }
    }
  }
  return runs.sort((a, b) => a.at - b.at);
}
