import { Card, CopyField, ErrorNotice, Muted, TokenForm } from '@codex-fleet/ui';
import { Brand } from '../../../shared/brand';
import styles from './sign-in-page.module.css';

export function SignInPage({ error, onToken }: { error: Error | null; onToken: (token: string) => void }) {
  return (
    <main className={styles.page}>
      <h1>
        <Brand />
      </h1>
      <ErrorNotice error={error} />
      <Card title="Sign in with a link" description="Run this on the server, and open the link that it prints.">
        <CopyField label="Command" text="codex-fleet login-link" />
        <Muted>
          In a clone of the repository: <code>npm run login-link</code>
        </Muted>
      </Card>
      <Card title="Or sign in with the admin token">
        <TokenForm label="Admin token" onToken={onToken} />
      </Card>
    </main>
  );
}
