import { type DocumentContent, NO_DOCUMENT } from '@codex-fleet/contracts';
import { Page, QueryView } from '@codex-fleet/ui';
import { CodeEditor } from '../../../shared/lazy';
import { TabbedViews } from '../../../shared/tabbed-views';
import { useDocument, useSaveAgents } from '../api';
import { useDraft } from '../use-draft';
import { History } from './history';
import { SaveBar } from './save-bar';

function AgentsEditor({ saved }: { saved: DocumentContent | undefined }) {
  const theirs = saved?.content ?? '';
  const editing = useDraft('/agents', { value: theirs, base: saved?.sha256 ?? NO_DOCUMENT });
  const { value: content, base: base_sha256 } = editing;
  const save = useSaveAgents();
  const onSave = () => editing.save(save.mutateAsync({ content, base_sha256 }).then(({ sha256 }) => sha256));
  return (
    <>
      <SaveBar
        editing={editing}
        savedAt={saved?.updated_at}
        texts={() => ({ theirs, mine: content })}
        progress={save}
        onSave={onSave}
      />
      <CodeEditor label="AGENTS.md" language="markdown" minLines={22} value={content} onChange={editing.set} />
    </>
  );
}

export function AgentsPage() {
  const query = useDocument('agents');
  const editor = (
    <QueryView query={query} what="AGENTS.md">
      {(document) => <AgentsEditor saved={document.status === 'ok' ? document : undefined} />}
    </QueryView>
  );
  return (
    <Page
      title="AGENTS.md"
      description="Codex reads these instructions on every host. If a host has its own AGENTS.md, cdx saves a copy before replacing it."
    >
      <TabbedViews
        base="/agents"
        views={[
          ['', 'Edit', editor],
          ['history', 'History', <History documentPath="agents" />],
        ]}
      />
    </Page>
  );
}
