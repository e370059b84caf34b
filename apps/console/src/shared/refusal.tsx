import type { HostRecord, Refusal } from '@codex-fleet/contracts';
import { Button, ButtonGroup, ErrorNotice, ListItem, Muted } from '@codex-fleet/ui';
import { TriangleAlert } from 'lucide-react';
import { HostLink } from './links';
import { useDelete, usePost } from './queries';
import { RelativeTime } from './times';

/** A host whose key was refused from another IP address, and what an admin can decide. */
export function RefusalItem({ host: { id, fqdn, ip }, refusal }: { host: HostRecord; refusal: Refusal }) {
  const allow = usePost(`hosts/${id}/address`);
  const roam = usePost(`hosts/${id}/roaming`);
  const dismiss = useDelete(`hosts/${id}/refusal`);
  const isBusy = allow.isPending || roam.isPending || dismiss.isPending;
  const actions = (
    <ButtonGroup>
      <Button busy={isBusy} onClick={() => allow.mutate({ ip: refusal.ip })}>
        Allow this address
      </Button>
      <Button busy={isBusy} onClick={() => roam.mutate({ allow: true })}>
        Let it roam
      </Button>
      <Button busy={isBusy} onClick={() => dismiss.mutate()}>
        Dismiss
      </Button>
    </ButtonGroup>
  );
  return (
    <ListItem icon={<TriangleAlert color="var(--warning-solid)" role="img" aria-label="Warning" />} action={actions}>
      <HostLink id={id} name={fqdn} /> was refused from {refusal.ip} <RelativeTime time={refusal.at} />.
      <Muted>{ip && `Its key works only from ${ip}. `}Either it has moved, or someone else has its key.</Muted>
      <ErrorNotice error={allow.error ?? roam.error ?? dismiss.error} />
    </ListItem>
  );
}
