import { Button, ConfirmDialog } from '@codex-fleet/ui';
import { LogOut } from 'lucide-react';
import { useState } from 'react';
import { useHasDraft } from '../../../shared/drafts';
import { useSession, useSignOut } from '../api';

export function SignOutButton() {
  const session = useSession();
  const signOut = useSignOut();
  const hasDraft = useHasDraft('');
  const [isAsking, setAsking] = useState(false);
  // The other modes have no session to end.
  if (session.data?.mode !== 'token') return null;
  return (
    <>
      <Button variant="quiet" busy={signOut.isPending} onClick={() => (hasDraft ? setAsking(true) : signOut.mutate())}>
        <LogOut /> {signOut.isError ? 'Sign-out failed' : 'Sign out'}
      </Button>
      {isAsking && (
        <ConfirmDialog
          title="Sign out?"
          action="Discard and sign out"
          progress={signOut}
          onConfirm={() => signOut.mutate()}
          onClose={() => setAsking(false)}
        >
          The edits that you have not saved will be lost.
        </ConfirmDialog>
      )}
    </>
  );
}
