import { Button, ConfirmDialog } from '@codex-fleet/ui';
import { useState } from 'react';
import { useConfirmLogin } from '../api';

export function ConfirmLogin() {
  const [isAsking, setAsking] = useState(false);
  const confirm = useConfirmLogin();
  return (
    <>
      <Button onClick={() => setAsking(true)}>Confirm the login</Button>
      {isAsking && (
        <ConfirmDialog
          title="Let this server refresh the login?"
          action="Start refreshing"
          progress={confirm}
          onConfirm={() => confirm.mutate({})}
          onClose={() => setAsking(false)}
        >
          Go on only if the server that the login came from is stopped, and has not refreshed it since the import or the
          backup. A refresh token that is sent twice can end the login on every host. If you are not sure, sign in
          again.
        </ConfirmDialog>
      )}
    </>
  );
}
