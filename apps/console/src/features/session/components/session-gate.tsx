import { Placeholder, QueryView } from '@codex-fleet/ui';
import { type ReactNode, useEffect } from 'react';
import { useSession } from '../api/get-session';
import { useSignIn } from '../api/sign-in';
import { SignInPage } from './sign-in-page';

/** Takes a sign-in link's code out of the address bar, and so out of the browser's history. */
function takeLinkCode(): string | null {
  const code = new URLSearchParams(location.hash.slice(1)).get('sign-in');
  if (code) history.replaceState(history.state, '', location.pathname + location.search);
  return code;
}

export function SessionGate({ children }: { children: ReactNode }) {
  const session = useSession();
  const { mutate: signIn, isPending, error } = useSignIn();

  useEffect(() => {
    const redeemLink = () => {
      const secret = takeLinkCode();
      if (secret) signIn({ secret });
    };
    redeemLink();
    // A link pasted into a tab that already shows the console does not load the page again.
    addEventListener('hashchange', redeemLink);
    return () => removeEventListener('hashchange', redeemLink);
  }, [signIn]);

  if (isPending) return <Placeholder>Signing in…</Placeholder>;
  return (
    <QueryView query={session} what="the console">
      {(current) => (current ? children : <SignInPage error={error} onToken={(secret) => signIn({ secret })} />)}
    </QueryView>
  );
}
