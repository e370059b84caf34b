import { Notice, QueryView } from '@codex-fleet/ui';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { Composer } from '../features/composer/composer';
import { FolderPicker } from '../features/composer/folder-picker';
import { MemoryButton } from '../features/memory/memory-button';
import { NEW_THREAD, useDraft } from '../shared/drafts';
import { threadLink } from '../shared/format';
import { statusQuery } from '../shared/queries';
import styles from './app.module.css';
import { PageHeader } from './page-header';

export function NewThreadPage({ toggle }: { toggle: ReactNode }) {
  const navigate = useNavigate();
  const status = useQuery(statusQuery);
  const cwd = useDraft(NEW_THREAD).cwd ?? status.data?.workspace_roots[0];
  return (
    <>
      <PageHeader toggle={toggle} title="New thread">
        {cwd && <MemoryButton cwd={cwd} />}
      </PageHeader>
      <div className={styles.dock} data-centred>
        <QueryView query={status} what="the workspace">
          {({ workspace_roots, fleet }) => (
            <>
              <h2>What shall Codex work on?</h2>
              {fleet?.refusal && <Notice tone="warning">{fleet.refusal}</Notice>}
              <FolderPicker cwd={cwd ?? ''} roots={workspace_roots} />
              <Composer onSent={(threadId) => void navigate(threadLink(threadId))} />
            </>
          )}
        </QueryView>
      </div>
    </>
  );
}
