import type { DocumentVersionInfo } from '@codex-fleet/contracts';
import {
  Badge,
  Button,
  Dialog,
  DialogActions,
  ErrorNotice,
  Muted,
  type Option,
  Placeholder,
  QueryView,
  SelectField,
  Table,
  type TableColumn,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { pluralize } from '../../../shared/format';
import { OlderPages } from '../../../shared/older-pages';
import { DateTime } from '../../../shared/times';
import { useUrlState } from '../../../shared/use-url-state';
import { useHistory, useRestoreVersion, useVersion } from '../api';
import { Changes } from './changes';
import { EraseHistory } from './erase-history';

const PER_PAGE = 25;
const COMPARISONS: Option<'before' | 'now' | 'nothing'>[] = [
  ['before', 'What this save changed'],
  ['now', 'What restoring it would change'],
  ['nothing', 'The whole text'],
];

function VersionDialog({ documentPath, id, onClose }: { documentPath: string; id: number; onClose: () => void }) {
  const [comparison, setComparison] = useState<(typeof COMPARISONS)[number][0]>('before');
  const history = useHistory(documentPath, { limit: 1 });
  const newest = history.data?.versions[0];
  const earlier = useHistory(documentPath, { limit: 1, before: id });
  const otherId = { before: earlier.data?.versions[0]?.id, now: newest?.id, nothing: undefined }[comparison];
  const [version, other] = [useVersion(id), useVersion(otherId)];
  const restore = useRestoreVersion(id);
  // The id comes from the address, and may be that of another document's version.
  const isOurs = newest && version.data?.kind === newest.kind && version.data.name === newest.name;
  return (
    <Dialog
      wide
      title={`Version ${id}`}
      description={
        version.data && (
          <>
            By {version.data.author}, <DateTime time={version.data.updated_at} />
          </>
        )
      }
      onClose={onClose}
    >
      <SelectField bare label="Show" options={COMPARISONS} value={comparison} onValueChange={setComparison} />
      <QueryView query={version} what="the version">
        {({ content }) =>
          history.isPending || earlier.isPending || other.isLoading ? (
            <Placeholder>Comparing…</Placeholder>
          ) : isOurs ? (
            <Changes before={other.data?.content ?? ''} after={content} />
          ) : (
            <Placeholder>This document has no such version.</Placeholder>
          )
        }
      </QueryView>
      <ErrorNotice error={restore.error ?? other.error ?? earlier.error} />
      <DialogActions>
        <Button onClick={onClose}>Close</Button>
        {isOurs && (newest.id !== id || newest.retired) && (
          <Button variant="primary" busy={restore.isPending} onClick={() => restore.mutate({}, { onSuccess: onClose })}>
            Restore this version
          </Button>
        )}
      </DialogActions>
    </Dialog>
  );
}

export function History({ documentPath }: { documentPath: string }) {
  const [{ before, version }, change] = useUrlState({ before: '', version: '' });
  const query = useHistory(documentPath, { limit: PER_PAGE, before });
  const newestId = before ? undefined : query.data?.versions[0]?.id;
  const columns: TableColumn<DocumentVersionInfo>[] = [
    {
      header: 'Saved',
      cell: ({ id, updated_at, retired, author }) => (
        <>
          <DateTime time={updated_at} />{' '}
          {retired ? <Badge>Retired</Badge> : id === newestId && <Badge tone="good">Current</Badge>}
          <Muted>by {author}</Muted>
        </>
      ),
    },
    { header: 'Size', kind: 'figure', optional: true, cell: ({ size_bytes }) => pluralize(size_bytes, 'byte') },
    {
      header: 'Open',
      kind: 'actions',
      cell: ({ id }) => (
        <Button aria-label={`View version ${id}`} onClick={() => change({ version: String(id) })}>
          View
        </Button>
      ),
    },
  ];
  return (
    <>
      <QueryView query={query} what="the history">
        {({ versions }) => (
          <>
            {versions.length === 0 ? (
              <Placeholder>No version is saved.</Placeholder>
            ) : (
              <Table label="Versions" columns={columns} rows={versions} keyOf={({ id }) => id} />
            )}
            <OlderPages before={before} lastId={versions[PER_PAGE - 1]?.id} onChange={(id) => change({ before: id })} />
            {!before && versions.length > 1 && (
              <EraseHistory documentPath={documentPath} isRetired={versions[0]?.retired ?? false} />
            )}
          </>
        )}
      </QueryView>
      {/^\d+$/.test(version) && (
        <VersionDialog documentPath={documentPath} id={Number(version)} onClose={() => change({ version: '' })} />
      )}
    </>
  );
}
