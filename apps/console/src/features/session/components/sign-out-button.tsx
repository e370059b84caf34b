import { Button } from '@codex-fleet/ui';
import { LogOut } from 'lucide-react';
import { useSession } from '../api/get-session';
import { useSignOut } from '../api/sign-out';

export function SignOutButton() {
  const session = useSession();
  const signOut = useSignOut();
  // The other modes have no session to end.
  if (session.data?.mode !== 'token') return null;
  return (
    <Button
      variant="quiet"
      aria-label="Sign out"
      title="Sign out"
      busy={signOut.isPending}
      onClick={() => signOut.mutate()}
    >
      <LogOut />
      {signOut.isError && 'Sign-out failed'}
    </Button>
  );
}
