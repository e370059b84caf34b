import { Button, ErrorNotice, Notice, Page } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { useKillSwitch, useSetKillSwitch } from '../api';

/** While the kill switch is on, no other route answers, so its banner stands in place of every page. */
export function KillSwitchGate({ children }: { children: ReactNode }) {
  const isOff = useKillSwitch().data?.disabled;
  const set = useSetKillSwitch();
  if (!isOff) return children;
  const action = (
    <Button variant="primary" busy={set.isPending} onClick={() => set.mutate({ disabled: false })}>
      Turn the API back on
    </Button>
  );
  return (
    <Page title="The kill switch is on">
      <Notice tone="danger" action={action}>
        The API is off. No host can start Codex through cdx, and the console can show nothing else.
      </Notice>
      <ErrorNotice error={set.error} />
    </Page>
  );
}
