import type { SlashCommandInfo } from '@codex-fleet/contracts';
import { Badge, Muted, Page, Placeholder, QueryView, Table, type TableColumn, Toolbar } from '@codex-fleet/ui';
import { Plus } from 'lucide-react';
import { Link } from 'react-router';
import { useStoredDraft } from '../../../shared/drafts';
import { LinkButton } from '../../../shared/links';
import { SearchBox } from '../../../shared/search-box';
import { RelativeTime } from '../../../shared/times';
import { useUrlState } from '../../../shared/use-url-state';
import { commandPage, NEW_COMMAND_PAGE, useCommands } from '../api';

function Name({ command: { filename, description, deleted_at } }: { command: SlashCommandInfo }) {
  const page = commandPage(filename);
  const draft = useStoredDraft(page);
  return (
    <>
      <Link to={deleted_at && !draft ? `${page}/history` : page}>{filename}</Link>{' '}
      {deleted_at && <Badge>Retired</Badge>} {draft && <Badge tone="warning">Unsaved changes</Badge>}
      <Muted>{description}</Muted>
    </>
  );
}

const COLUMNS: TableColumn<SlashCommandInfo>[] = [
  { header: 'Command', cell: (command) => <Name command={command} /> },
  { header: 'Arguments', optional: true, cell: ({ argument_hint }) => <Muted>{argument_hint}</Muted> },
  { header: 'Updated', kind: 'figure', cell: ({ updated_at }) => <RelativeTime time={updated_at} /> },
];

export function CommandsPage() {
  const [{ q }, change] = useUrlState({ q: '' });
  const add = (
    <LinkButton to={NEW_COMMAND_PAGE}>
      <Plus /> {useStoredDraft(NEW_COMMAND_PAGE) ? 'Finish the new command' : 'New command'}
    </LinkButton>
  );
  return (
    <Page
      title="Slash commands"
      description="Every host gets these prompts. To run one named ship.md, type $ship in Codex. Hosts can add and change them too."
      actions={add}
    >
      <Toolbar>
        <SearchBox label="Search commands" value={q} onSearch={(text) => change({ q: text })} />
      </Toolbar>
      <QueryView query={useCommands()} what="the commands">
        {({ commands }) => {
          const found = commands.filter(({ filename, description }) =>
            `${filename} ${description ?? ''}`.toLowerCase().includes(q.trim().toLowerCase()),
          );
          if (found.length === 0)
            return (
              <Placeholder title="No commands">
                {q ? 'No command matches your search.' : "Write one here, or in a host's prompts folder."}
              </Placeholder>
            );
          return <Table label="Slash commands" columns={COLUMNS} rows={found} keyOf={({ id }) => id} />;
        }}
      </QueryView>
    </Page>
  );
}
