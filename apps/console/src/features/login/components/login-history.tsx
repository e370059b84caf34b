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
  upload: 'Uploaded by an admin',
  host: 'Sent by a host',
  refresh: 'Refreshed by the server',
  'sign-in': 'Signed in by an admin',
  restore: 'Restored by an admin',
  import: 'Imported from the PHP server',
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
      It replaces the current login on every host.
      {login.kind === 'chatgpt' &&
        ' A refresh token works only once. If a host with the whole login has refreshed this one since, restoring it may end both logins.'}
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
            {in_doubt && '. Its refresh token may have been used already.'}
          </Muted>
        </>
      ),
    },

    { header: 'Stored', optional: 'tucked', cell: ({ created_at }) => <DateTime time={created_at} /> },
    {
      header: 'State',
      kind: 'actions',
      cell: (login) => {
        if (login.current) return <Badge tone="good">Current</Badge>;
        return login.spent ? (
          <Badge>No longer works</Badge>
        ) : (
          <Button onClick={() => setChosen(login)}>Restore…</Button>
        );
      },
    },
  ];
  return (
    <Card
      title="Login history"
      description="The server keeps the last 10, and the last one that did not come from a host. You can restore one until its refresh token has been used."
    >
      <QueryView query={query} what="the login history">
        {({ logins }) =>
          logins.length === 0 ? (
            <Placeholder>The fleet has not had a login yet.</Placeholder>
          ) : (
            <Table label="Logins" columns={columns} rows={logins} keyOf={({ id }) => id} />
          )
        }
      </QueryView>
      {chosen && <RestoreDialog login={chosen} onClose={() => setChosen(undefined)} />}
    </Card>
  );
}
