import { Button } from '@codex-fleet/ui';
import { Plus } from 'lucide-react';
import { useState } from 'react';
import { RegisterHostDialog } from './register-host-dialog';

export function AddHostButton() {
  const [adding, setAdding] = useState(false);
  return (
    <>
      <Button variant="primary" onClick={() => setAdding(true)}>
        <Plus /> Add host
      </Button>
      {adding && <RegisterHostDialog onClose={() => setAdding(false)} />}
    </>
  );
}
