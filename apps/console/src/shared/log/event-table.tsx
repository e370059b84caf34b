import type { AuditLogEntry } from '@codex-fleet/contracts';
import { Button, CodeBlock, Dialog, DialogActions, Table, type TableColumn } from '@codex-fleet/ui';
import { useState } from 'react';
import { HostLink } from '../links';
import { DateTime } from '../times';
import { describeEvent, parseDetails } from './describe-event';

function EventDialog({ event, onClose }: { event: AuditLogEntry; onClose: () => void }) {
  const { action, details, created_at } = event;
  return (
    <Dialog wide title={`Event ${event.id}`} description={describeEvent(event)} onClose={onClose}>
      <CodeBlock
        label="The event as it is stored"
        text={JSON.stringify({ action, created_at, details: parseDetails(details) }, null, 2)}
      />
      <DialogActions>
        <Button onClick={onClose}>Close</Button>
      </DialogActions>
    </Dialog>
  );
}

const HOST: TableColumn<AuditLogEntry> = {
  header: 'Host',
  optional: true,
  cell: ({ host_id, host_fqdn }) => <HostLink id={host_id} name={host_fqdn} />,
};

interface EventTableProps {
  label: string;
  events: AuditLogEntry[];
  linksToHosts: boolean;
}

/** Logged events as sentences, each with a way to what was stored. */
export function EventTable({ label, events, linksToHosts }: EventTableProps) {
  const [opened, setOpened] = useState<AuditLogEntry>();
  const columns: TableColumn<AuditLogEntry>[] = [
    { header: 'Event', cell: describeEvent },
    ...(linksToHosts ? [HOST] : []),
    { header: 'Time', kind: 'figure', optional: 'tucked', cell: ({ created_at }) => <DateTime time={created_at} /> },
    {
      header: 'Details',
      kind: 'actions',
      cell: (event) => (
        <Button variant="quiet" aria-label={`Details of event ${event.id}`} onClick={() => setOpened(event)}>
          Details
        </Button>
      ),
    },
  ];
  return (
    <>
      <Table label={label} columns={columns} rows={events} keyOf={({ id }) => id} />
      {opened && <EventDialog event={opened} onClose={() => setOpened(undefined)} />}
    </>
  );
}
