import type { OverviewResponse } from '@codex-fleet/contracts';
import { Card, List, ListItem, Muted } from '@codex-fleet/ui';
import { Circle, CircleCheck } from 'lucide-react';
import type { ReactNode } from 'react';

const DONE = <CircleCheck color="var(--good)" role="img" aria-label="Done" />;
const TO_DO = <Circle color="var(--text-muted)" role="img" aria-label="To do" />;

export const isFirstRun = ({ tokens }: OverviewResponse): boolean => tokens.events === 0;

interface FirstRunProps {
  overview: OverviewResponse;
  signIn: ReactNode;
  addHost: ReactNode;
}

/** Each step ticks itself from what the server sees. */
export function FirstRun({
  overview: { has_canonical_auth: hasLogin, totals, host_counts },
  signIn,
  addHost,
}: FirstRunProps) {
  const isEnrolled = totals.hosts > host_counts.pending;
  return (
    <Card title="Get started">
      <List>
        <ListItem icon={hasLogin ? DONE : TO_DO} action={!hasLogin && signIn}>
          Sign in to ChatGPT
          <Muted>You sign in once, here. Every host then uses this login.</Muted>
        </ListItem>
        <ListItem icon={isEnrolled ? DONE : TO_DO} action={addHost}>
          Add a host
          <Muted>
            {totals.hosts > 0 && !isEnrolled
              ? 'Waiting for you to run the install command on that machine…'
              : 'You get one line to run on that machine.'}
          </Muted>
        </ListItem>
        <ListItem icon={TO_DO}>
          Run Codex on it
          <Muted>
            Type <code>cdx</code> there.{' '}
            {host_counts.online > 0
              ? 'Or start Codex in any other way. What it spends appears on this page within seconds.'
              : 'When Codex ends, what it spent appears on this page.'}
          </Muted>
        </ListItem>
      </List>
    </Card>
  );
}
