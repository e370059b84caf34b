import type { ListedHost } from '@codex-fleet/contracts';
import { Button, Card, ConfirmDialog, Muted } from '@codex-fleet/ui';
import { useState } from 'react';
import { pluralize } from '../../../shared/format';
import { usePost } from '../../../shared/queries';

function MoveButton({ label, who, path }: { label: string; who: string; path: string }) {
  const [isAsking, setAsking] = useState(false);
  const move = usePost(path);
  const close = () => setAsking(false);
  return (
    <>
      <Button onClick={() => setAsking(true)}>{label}…</Button>
      {isAsking && (
        <ConfirmDialog
          title={`Move ${who} to cdx?`}
          action={label}
          progress={move}
          onConfirm={() => move.mutate({ keep: false }, { onSuccess: close })}
          onClose={close}
        >
          The old wrapper replaces itself at its next run, and cannot come back. cdx needs Node 20 or later, and fetches
          it if a host has none.
        </ConfirmDialog>
      )}
    </>
  );
}

export function OldWrapperCard({ host }: { host: ListedHost }) {
  return (
    <Card
      title="Old wrapper"
      actions={<MoveButton label="Move to cdx" who={host.fqdn} path={`hosts/${host.id}/old-wrapper`} />}
    >
      <Muted>This host still runs the PHP server's wrapper, and keeps it until you move the host.</Muted>
    </Card>
  );
}

export function OldWrappersCard({ count }: { count: number }) {
  return (
    <Card
      title="Old wrappers"
      actions={<MoveButton label="Move all to cdx" who={`all ${pluralize(count, 'host')}`} path="hosts/move-to-cdx" />}
    >
      <Muted>
        These hosts still run the PHP server's wrapper. Move a few on their own pages first, and run Codex there.
      </Muted>
    </Card>
  );
}
