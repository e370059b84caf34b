import type { ListedHost } from '@codex-fleet/contracts';
import { Button, ErrorNotice, Menu, MenuItem } from '@codex-fleet/ui';
import { Lock, LockOpen } from 'lucide-react';
import { Countdown } from '../../../shared/times';
import { useChangeHost } from '../api';

const DEFAULT_MINUTES = 10;

/** Opens an insecure host's window with one click, and closes it with another. */
export function AccessButton({ host: { id, insecure_enabled_until, insecure_window_minutes } }: { host: ListedHost }) {
  const [open, close] = [useChangeHost(id, 'insecure/enable'), useChangeHost(id, 'insecure/disable')];
  return (
    <>
      <Countdown until={insecure_enabled_until}>
        {(left) => (
          <Button busy={open.isPending || close.isPending} onClick={() => (left ? close : open).mutate({})}>
            {left ? <LockOpen color="var(--warning-solid)" /> : <Lock />}
            {left ? `Close, ${left} left` : `Open for ${insecure_window_minutes ?? DEFAULT_MINUTES} min`}
          </Button>
        )}
      </Countdown>
      <ErrorNotice error={open.error ?? close.error} />
    </>
  );
}

/** Opens the window for another time than the last, or adds to an open one. */
export function AccessMenu({ host }: { host: ListedHost }) {
  const open = useChangeHost(host.id, 'insecure/enable');
  return (
    <>
      <Menu label="Open for another time">
        {[2, 10, 30, 60].map((duration_minutes) => (
          <MenuItem key={duration_minutes} onClick={() => open.mutate({ duration_minutes })}>
            Add {duration_minutes} minutes
          </MenuItem>
        ))}
      </Menu>
      <ErrorNotice error={open.error} />
    </>
  );
}
