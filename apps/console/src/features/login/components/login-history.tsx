import type { LoginSource, PastLogin } from '@codex-fleet/contracts';
import {
  Badge,
  Button,
  Card,
  ConfirmDialog,
  Muted,
  Placeholder,
  QueryView,
  Table,
  type TableColumn,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { DateTime } from '../../../shared/times';
import { useLoginHistory, useRestoreLogin } from '../api';

const SOURCES: Record<LoginSource, string> = {
  upload: 'Uploaded',
  host: 'Sent by a host, so not proven',
  refresh: 'Refreshed by the runner',
  'sign-in': 'Signed in',
  restore: 'Restored',
  import: 'Imported',
  fallback: 'Brought back, because OpenAI refused the next one',
};

const KINDS = { api_key: 'An API key', personal_access_token: 'A personal access token' };

function RestoreDialog({ login, onClose }: { login: PastLogin; onClose: () => void }) {
  const restore = useRestoreLogin(login.id);
  return (
    <ConfirmDialog
      title="Restore this login?"
      action="Restore login"
      progress={restore}
      onConfirm={() => restore.mutate({}, { onSuccess: onClose })}
      onClose={onClose}
    >
      It replaces the present one on every host.
      {login.kind === 'chatgpt' &&
        ' If a shared host has refreshed it since, its refresh token is spent, and using it may end both logins.'}
    </ConfirmDialog>
  );
}

export function LoginHistory() {
  const query = useLoginHistory();
  const [chosen, setChosen] = useState<PastLogin>();
  const columns: TableColumn<PastLogin>[] = [
    {
      header: 'Login',
      cell: ({ email, kind, source, in_doubt }) => (
        <>
          {kind === 'chatgpt' ? (email ?? 'ChatGPT') : KINDS[kind]}
          <Muted>
            {SOURCES[source]}
            {in_doubt && '. Its refresh token may be spent.'}
          </Muted>
        </>
      ),
    },
    { header: 'Digest', optional: true, cell: ({ digest }) => <code>{digest.slice(0, 12)}</code> },
    { header: 'Stored', optional: true, cell: ({ created_at }) => <DateTime time={created_at} /> },
    {
      header: 'State',
      kind: 'actions',
      cell: (login) => {
        if (login.current) return <Badge tone="good">Current</Badge>;
        return login.spent ? <Badge>Spent</Badge> : <Button onClick={() => setChosen(login)}>Restore…</Button>;
      },
    },
  ];
  return (
    <Card
      title="Earlier logins"
      description="The last 10, and the last proven one. One whose refresh token is spent cannot come back."
    >
      <QueryView query={query} what="the earlier logins">
        {({ logins }) =>
          logins.length === 0 ? (
            <Placeholder>None yet.</Placeholder>
          ) : (
            <Table label="Logins" columns={columns} rows={logins} keyOf={({ id }) => id} />
          )
        }
      </QueryView>
      {chosen && <RestoreDialog login={chosen} onClose={() => setChosen(undefined)} />}
    </Card>
  );
}
