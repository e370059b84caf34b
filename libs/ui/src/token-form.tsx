import { useState } from 'react';
import { Button } from './button';
import { Form, TextField } from './form';

export function TokenForm({ label, onToken }: { label: string; onToken: (token: string) => void }) {
  const [token, setToken] = useState('');
  return (
    <Form onSubmit={() => onToken(token)}>
      <TextField label={label} type="password" required value={token} onValueChange={setToken} />
      <Button type="submit" variant="primary">
        Sign in
      </Button>
    </Form>
  );
}
