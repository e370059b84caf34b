import { Card, ErrorNotice, Placeholder, TokenForm, useSignInLink } from '@codex-fleet/ui';
import { useMutation } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { gateway, queryClient, SESSION_KEY } from '../../shared/gateway';
import { store, useStored } from '../../shared/stored';
import styles from './sign-in-gate.module.css';

export function SignInGate({ children }: { children: ReactNode }) {
  const session = useStored(SESSION_KEY);

  const {
    mutate: signIn,
    isPending,
    error,
  } = useMutation({
    // A link that has been used must not end the session that it gave, so its refusal is no lock-out.
    mutationFn: (secret: string) =>
      gateway.signIn({ secret }).catch((refusal: unknown) => Promise.reject(new Error((refusal as Error).message))),
    onSuccess: (answer) => {
      queryClient.getQueryCache().clear();
      store(SESSION_KEY, answer.token);
    },
  });

  useSignInLink(signIn);

  if (isPending || location.hash.includes('sign-in=')) return <Placeholder>Signing in…</Placeholder>;
  if (session) return children;
  return (
    <main className={styles.page}>
      <h1>Codex</h1>
      <ErrorNotice error={error} />
      <Card title="Sign in" description="Open the link that the gateway printed when it started, or give its token.">
        <TokenForm label="Token" onToken={signIn} />
      </Card>
    </main>
  );
}
