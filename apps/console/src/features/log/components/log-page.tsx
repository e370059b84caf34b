import { type Option, Page, SelectField, Toolbar } from '@codex-fleet/ui';
import { HostPicker } from '../../../shared/host-picker';
import { OlderPages } from '../../../shared/older-pages';
import { SearchBox } from '../../../shared/search-box';
import { useUrlState } from '../../../shared/use-url-state';
import { LogTable } from './log-table';

const KINDS: Option[] = [
  ['', 'All events'],
  ['admin.', 'What admins did'],
  ['admin.host.', 'Changes to hosts by admins'],
  ['register', 'Hosts added'],
  ['host.', 'Hosts that left, and their users'],
  ['auth.', 'Everything about the login'],
  ['auth.retrieve', 'Hosts asking for the login'],
  ['auth.store', 'New logins'],
  ['auth.validate', 'Checks and refreshes of the login'],
  ['config.', 'Config'],
  ['agents.', 'AGENTS.md'],
  ['slash.', 'Slash commands'],
  ['memory.', 'Memories'],
  ['token.', 'Usage reports'],
  ['chatgpt.', 'Quota readings'],
  ['alert.', 'Alerts'],
  ['security.', 'Addresses that sent too much'],
  ['server.', 'Imports, restores and key changes'],
];

export function LogPage() {
  const [{ page: before, ...filter }, change] = useUrlState({ q: '', action: '', host_id: '', page: '' });
  const pages = (lastId: number | undefined) => (
    <OlderPages before={before} lastId={lastId} onChange={(page) => change({ page })} />
  );
  return (
    <Page title="Audit log" description="What hosts, admins and the server itself have done. Times are in your zone.">
      <Toolbar>
        <SearchBox label="Search the details" value={filter.q} onSearch={(q) => change({ q })} />
        <HostPicker label="Only this host" hostId={filter.host_id} onPick={(host_id) => change({ host_id })} />
        <SelectField
          bare
          label="Kind of event"
          options={KINDS}
          value={filter.action}
          onValueChange={(action) => change({ action })}
        />
      </Toolbar>
      <LogTable filter={{ ...filter, before }} pageSize={50} footer={pages} />
    </Page>
  );
}
