import type { ListedHost } from '@codex-fleet/contracts';
import { Button, ErrorNotice, Menu, MenuItem, Muted, Toolbar } from '@codex-fleet/ui';
import { Lock, LockOpen } from 'lucide-react';
import type { ReactNode } from 'react';
import { pluralize } from '../../../shared/format';
import { Countdown } from '../../../shared/times';
import { useChangeHost } from '../api';

const DEFAULT_MINUTES = 10;
const MINUTES = [2, 10, 30, 60];

interface AccessButtonProps {
  host: ListedHost;
  /** What the sentence calls the host. */
  subject: string;
  /** Goes beside the button. */
  children?: ReactNode;
}

/** Says whether a time-limited host may use the login, and allows or ends that with one click. */
export function AccessButton({ host, subject, children }: AccessButtonProps) {
  const [allow, end] = [useChangeHost(host.id, 'insecure/enable'), useChangeHost(host.id, 'insecure/disable')];
  const minutes = pluralize(host.insecure_window_minutes ?? DEFAULT_MINUTES, 'minute');
  return (
    <Countdown until={host.insecure_enabled_until}>
      {(left) => (
        <>
          <Muted>{left ? `${subject} may use the login for ${left}.` : `${subject} has no access now.`}</Muted>
          <Toolbar>
            <Button busy={allow.isPending || end.isPending} onClick={() => (left ? end : allow).mutate({})}>
              {left ? <Lock /> : <LockOpen />}
              {left ? 'End access now' : `Allow for ${minutes}`}
            </Button>
            {children}
          </Toolbar>
          <ErrorNotice error={allow.error ?? end.error} />
        </>
      )}
    </Countdown>
  );
}

/** Allows another length of time than the last. It is added to any time that is left. */
export function AccessMenu({ host }: { host: ListedHost }) {
  const allow = useChangeHost(host.id, 'insecure/enable');
  return (
    <>
      <Menu label="Allow for another length of time">
        {MINUTES.map((duration_minutes) => (
          <MenuItem key={duration_minutes} onClick={() => allow.mutate({ duration_minutes })}>
            Allow for {duration_minutes} more minutes
          </MenuItem>
        ))}
      </Menu>
      <ErrorNotice error={allow.error} />
    </>
  );
}
