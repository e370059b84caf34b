import { Page, Placeholder } from '@codex-fleet/ui';
import { Link, Route, Routes } from 'react-router';
import { SessionGate } from '../features/session/components/session-gate';
import { lazyComponent } from '../shared/lazy';
import { OverviewPage } from './overview-page';
import { Shell } from './shell';

const QuotaPage = lazyComponent(
  'the page',
  async () => (await import('../features/quota/components/quota-page')).QuotaPage,
);
const UsagePage = lazyComponent(
  'the page',
  async () => (await import('../features/usage/components/usage-page')).UsagePage,
);
const HostsPage = lazyComponent(
  'the page',
  async () => (await import('../features/hosts/components/hosts-page')).HostsPage,
);
const JoinKeysPage = lazyComponent(
  'the page',
  async () => (await import('../features/hosts/components/join-keys-page')).JoinKeysPage,
);
const HostPage = lazyComponent('the page', async () => (await import('./host-page')).HostPage);
const ConfigPage = lazyComponent(
  'the page',
  async () => (await import('../features/documents/components/config-page')).ConfigPage,
);
const AgentsPage = lazyComponent(
  'the page',
  async () => (await import('../features/documents/components/agents-page')).AgentsPage,
);
const CommandsPage = lazyComponent(
  'the page',
  async () => (await import('../features/documents/components/commands-page')).CommandsPage,
);
const CommandPage = lazyComponent(
  'the page',
  async () => (await import('../features/documents/components/command-page')).CommandPage,
);
const MemoriesPage = lazyComponent(
  'the page',
  async () => (await import('../features/memories/components/memories-page')).MemoriesPage,
);
const LogPage = lazyComponent('the page', async () => (await import('../features/log/components/log-page')).LogPage);
const LoginPage = lazyComponent(
  'the page',
  async () => (await import('../features/login/components/login-page')).LoginPage,
);
const SettingsPage = lazyComponent(
  'the page',
  async () => (await import('../features/settings/components/settings-page')).SettingsPage,
);

function NotFound() {
  return (
    <Page title="No such page">
      <Placeholder>
        Go to <Link to="/">the overview</Link>.
      </Placeholder>
    </Page>
  );
}

export function App() {
  return (
    <SessionGate>
      <Routes>
        <Route element={<Shell />}>
          <Route index element={<OverviewPage />} />
          <Route path="quota" element={<QuotaPage />} />
          <Route path="usage/*" element={<UsagePage />} />
          <Route path="hosts" element={<HostsPage />} />
          <Route path="hosts/join-keys" element={<JoinKeysPage />} />
          <Route path="hosts/:id" element={<HostPage />} />
          <Route path="config/*" element={<ConfigPage />} />
          <Route path="agents/*" element={<AgentsPage />} />
          <Route path="commands" element={<CommandsPage />} />
          <Route path="commands/new" element={<CommandPage />} />
          <Route path="commands/file/:filename/*" element={<CommandPage />} />
          <Route path="memories/*" element={<MemoriesPage />} />
          <Route path="log" element={<LogPage />} />
          <Route path="login" element={<LoginPage />} />
          <Route path="settings" element={<SettingsPage />} />
          <Route path="*" element={<NotFound />} />
        </Route>
      </Routes>
    </SessionGate>
  );
}
