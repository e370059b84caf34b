import { type ConfigSettings, type DocumentContent, NO_DOCUMENT } from '@codex-fleet/contracts';
import { Card, ErrorNotice, Notice, Page, QueryView, Split, useDebounced } from '@codex-fleet/ui';
import { HostPicker } from '../../../shared/host-picker';
import { CodeEditor } from '../../../shared/lazy';
import { useHost } from '../../../shared/queries';
import { TabbedViews } from '../../../shared/tabbed-views';
import { useUrlState } from '../../../shared/use-url-state';
import { useDocument, useRenderedConfig, useSaveConfig } from '../api';
import { useDraft } from '../use-draft';
import { ConfigBuilder, unfinishedItem } from './config-builder';
import { History } from './history';
import { SaveBar } from './save-bar';

const NO_SETTINGS = {};

function Preview({ settings }: { settings: ConfigSettings }) {
  const [{ host_id }, change] = useUrlState({ host_id: '' });
  const { data, error } = useRenderedConfig(useDebounced(settings), host_id);
  const host = useHost(host_id, { enabled: host_id !== '', refetchInterval: false }).data?.host;
  return (
    <Card
      title={host ? `Preview for ${host.fqdn}` : 'Preview'}
      actions={<HostPicker label="Preview for a host" hostId={host_id} onPick={(id) => change({ host_id: id })} />}
    >
      <ErrorNotice error={error} />
      {!error && <CodeEditor label="config.toml" language="toml" minLines={12} value={data?.content ?? ''} />}
    </Card>
  );
}

function ConfigEditor({ saved }: { saved: DocumentContent | undefined }) {
  const theirs = saved?.settings ?? NO_SETTINGS;
  const editing = useDraft('/config', { value: theirs, base: saved?.settings_sha256 ?? NO_DOCUMENT });
  const { value: settings, base } = editing;
  const save = useSaveConfig();
  const unfinished = unfinishedItem(settings);
  const onSave = () =>
    editing.save(save.mutateAsync({ settings, settings_sha256: base }).then(({ settings_sha256 }) => settings_sha256));
  const texts = () => ({ theirs: JSON.stringify(theirs, null, 2), mine: JSON.stringify(settings, null, 2) });
  return (
    <>
      <SaveBar
        editing={editing}
        savedAt={saved?.updated_at}
        texts={texts}
        progress={save}
        onSave={onSave}
        canSave={!unfinished && (editing.isChanged || !saved)}
      />
      {unfinished && <Notice tone="warning">{unfinished}</Notice>}
      {save.data?.warnings.map((warning) => (
        <Notice key={warning} tone="warning">
          {warning}
        </Notice>
      ))}
      <Split sticky>
        <ConfigBuilder settings={settings} onChange={editing.set} />
        <Preview settings={settings} />
      </Split>
    </>
  );
}

export function ConfigPage() {
  const query = useDocument('config');
  const editor = (
    <QueryView query={query} what="the config">
      {(document) => <ConfigEditor saved={document.status === 'ok' ? document : undefined} />}
    </QueryView>
  );
  return (
    <Page
      title="Config"
      description="cdx merges these settings into config.toml on every host. The server checks that Codex accepts them before it saves them."
    >
      <TabbedViews
        base="/config"
        views={[
          ['', 'Edit', editor],
          ['history', 'History', <History documentPath="config" />],
        ]}
      />
    </Page>
  );
}
