import { Placeholder, QueryView, useSignInLink } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { useSession, useSignIn } from '../api';
import { SignInPage } from './sign-in-page';

export function SessionGate({ children }: { children: ReactNode }) {
  const session = useSession();
  const { mutate: signIn, isPending, error } = useSignIn();

  useSignInLink((secret) => signIn({ secret }));

  if (isPending) return <Placeholder>Signing in…</Placeholder>;
  return (
    <QueryView query={session} what="the console">
      {(current) => (current ? children : <SignInPage error={error} onToken={(secret) => signIn({ secret })} />)}
    </QueryView>
  );
}
