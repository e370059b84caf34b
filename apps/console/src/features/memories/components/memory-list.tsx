import type { Memory, SearchMemoriesResponse } from '@codex-fleet/contracts';
import {
  Badge,
  Button,
  CodeBlock,
  ConfirmDialog,
  Dialog,
  DialogActions,
  Muted,
  Placeholder,
  QueryView,
  Table,
  type TableColumn,
  Toolbar,
} from '@codex-fleet/ui';
import { useState } from 'react';
import { HostPicker } from '../../../shared/host-picker';
import { HostLink } from '../../../shared/links';
import { useDelete, useGet } from '../../../shared/queries';
import { SearchBox } from '../../../shared/search-box';
import { DateTime, RelativeTime } from '../../../shared/times';
import { useUrlState } from '../../../shared/use-url-state';

const LIMIT = 100;
const PREVIEW_LENGTH = 160;

function MemoryDialog({ memory, onClose }: { memory: Memory; onClose: () => void }) {
  const [isDeleting, setDeleting] = useState(false);
  const remove = useDelete(`mcp/memories/${String(memory.record_id)}`);
  if (isDeleting)
    return (
      <ConfirmDialog
        title={`Delete ${memory.id}?`}
        action="Delete memory"
        progress={remove}
        onConfirm={() => remove.mutate(undefined, { onSuccess: onClose })}
        onClose={onClose}
      >
        Codex on {memory.host} will no longer find it. There is no history to restore it from.
      </ConfirmDialog>
    );
  return (
    <Dialog
      wide
      title={memory.id}
      description={
        <>
          {memory.host}, <DateTime time={memory.updated_at} />
        </>
      }
      onClose={onClose}
    >
      <CodeBlock label="Content" text={memory.content} />
      {Object.keys(memory.metadata ?? {}).length > 0 && (
        <CodeBlock label="Metadata" text={JSON.stringify(memory.metadata, null, 2)} />
      )}
      <DialogActions>
        <Button onClick={() => setDeleting(true)}>Delete…</Button>
        <Button onClick={onClose}>Close</Button>
      </DialogActions>
    </Dialog>
  );
}

const columnsFor = (open: (memory: Memory) => void): TableColumn<Memory>[] => [
  {
    header: 'Memory',
    cell: ({ id, content, tags }) => (
      <>
        <Toolbar>
          {id}
          {tags.map((tag) => (
            <Badge key={tag}>{tag}</Badge>
          ))}
        </Toolbar>
        <Muted>{content.length > PREVIEW_LENGTH ? `${content.slice(0, PREVIEW_LENGTH)}…` : content}</Muted>
      </>
    ),
  },
  { header: 'Host', optional: true, cell: ({ host_id, host }) => <HostLink id={host_id} name={host} /> },
  { header: 'Updated', optional: true, cell: ({ updated_at }) => <RelativeTime time={updated_at} /> },
  {
    header: 'Open',
    kind: 'actions',
    cell: (memory) => (
      <Button variant="quiet" aria-label={`View ${memory.id}`} onClick={() => open(memory)}>
        View
      </Button>
    ),
  },
];

export function MemoryList() {
  const [filter, change] = useUrlState({ q: '', tags: '', host_id: '' });
  const [opened, setOpened] = useState<Memory>();
  const query = useGet<SearchMemoriesResponse>('mcp/memories', { ...filter, limit: LIMIT });
  const isFiltered = Object.values(filter).some(Boolean);
  return (
    <>
      <Toolbar>
        <SearchBox label="Search memories" value={filter.q} onSearch={(q) => change({ q })} />
        <SearchBox label="With these tags" value={filter.tags} onSearch={(tags) => change({ tags })} />
        <HostPicker label="Only this host" hostId={filter.host_id} onPick={(host_id) => change({ host_id })} />
      </Toolbar>
      <QueryView query={query} what="the memories">
        {({ matches }) =>
          matches.length === 0 ? (
            <Placeholder title="No memories">
              {isFiltered
                ? 'No memory matches your search.'
                : 'Once you have saved a config, Codex on each host can store notes here.'}
            </Placeholder>
          ) : (
            <>
              <Table
                label="Memories"
                columns={columnsFor(setOpened)}
                rows={matches}
                keyOf={({ record_id, id }) => record_id ?? id}
              />
              {matches.length === LIMIT && <Muted>These are the first {LIMIT}. Search to find others.</Muted>}
            </>
          )
        }
      </QueryView>
      {opened && <MemoryDialog memory={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}
