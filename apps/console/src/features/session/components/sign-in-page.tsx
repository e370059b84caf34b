import { Button, Card, CopyField, ErrorNotice, Form, Muted, TextField } from '@codex-fleet/ui';
import { useState } from 'react';
import { Brand } from '../../../shared/brand';
import styles from './sign-in-page.module.css';

export function SignInPage({ error, onToken }: { error: Error | null; onToken: (token: string) => void }) {
  const [token, setToken] = useState('');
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
      <Card title="Or with the admin token">
        <Form onSubmit={() => onToken(token)}>
          <TextField label="Admin token" type="password" required value={token} onValueChange={setToken} />
          <Button type="submit" variant="primary">
            Sign in
          </Button>
        </Form>
      </Card>
    </main>
  );
}
