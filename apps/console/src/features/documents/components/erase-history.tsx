import { Button, ButtonGroup, ConfirmDialog } from '@codex-fleet/ui';
import { useState } from 'react';
import { useEraseHistory } from '../api';

export function EraseHistory({ documentPath, isRetired }: { documentPath: string; isRetired: boolean }) {
  const [isAsking, setAsking] = useState(false);
  const erase = useEraseHistory(documentPath);
  const close = () => setAsking(false);
  return (
    <ButtonGroup>
      <Button onClick={() => setAsking(true)}>Erase the history…</Button>
      {isAsking && (
        <ConfirmDialog
          title="Erase the history?"
          action="Erase"
          progress={erase}
          onConfirm={() => erase.mutate(undefined, { onSuccess: close })}
          onClose={close}
        >
          {isRetired ? "Only this command's name stays." : 'Only the current version stays.'} This cannot be undone.
          Backups of the server, and copies that hosts have saved, still hold the text.
        </ConfirmDialog>
      )}
    </ButtonGroup>
  );
}
