import type { ThreadSummary } from '@codex-fleet/client';
import { Button, Placeholder, QueryView, SearchField, useDebounced } from '@codex-fleet/ui';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { Archive, Plus } from 'lucide-react';
import { useState } from 'react';
import { Link } from 'react-router';
import { changeDraft, NEW_THREAD } from '../../shared/drafts';
import { baseName, threadLink, titleOf } from '../../shared/format';
import { THREADS } from '../../shared/queries';
import { findThreads } from './find-threads';
import styles from './thread-list.module.css';

/** A terminal tells the gateway nothing, so its threads are found by asking again. */
const REFRESH_MS = 5000;

function Project({ cwd, threads, currentId }: { cwd: string; threads: ThreadSummary[]; currentId: string | null }) {
  const name = baseName(cwd);
  return (
    <div className={styles.project} role="group" aria-label={name}>
      <div className={styles.heading}>
        <h2 title={cwd}>{name}</h2>
        {threads[0]?.in_workspace && (
          <Link to="/" aria-label={`New thread in ${name}`} onClick={() => changeDraft(NEW_THREAD, { cwd })}>
            <Plus />
          </Link>
        )}
      </div>
      <ul>
        {threads.map((thread) => (
          <li key={thread.thread_id}>
            <Link to={threadLink(thread.thread_id)} aria-current={thread.thread_id === currentId ? 'page' : undefined}>
              <span>{titleOf(thread)}</span>
              {thread.status === 'active' && (
                <i
                  role="img"
                  aria-label={thread.waiting ? 'Waiting for you' : 'Working'}
                  data-waiting={thread.waiting}
                />
              )}
            </Link>
          </li>
        ))}
      </ul>
    </div>
  );
}

export function ThreadList({ currentId }: { currentId: string | null }) {
  const [typed, setTyped] = useState('');
  const [archived, setArchived] = useState(false);
  const [pages, setPages] = useState(1);
  const search = useDebounced(typed.trim());
  const query = useQuery({
    queryKey: [THREADS, { search, archived, pages }],
    queryFn: () => findThreads(search, archived, pages),
    refetchInterval: search ? false : REFRESH_MS,
    placeholderData: keepPreviousData,
  });

  return (
    <>
      <div className={styles.filters}>
        <SearchField
          label={archived ? 'Search the archive' : 'Search threads'}
          value={typed}
          maxLength={255}
          onValueChange={setTyped}
        />
        <Button
          variant={archived ? 'primary' : 'quiet'}
          aria-label="Archived"
          title="Archived"
          aria-pressed={archived}
          onClick={() => setArchived(!archived)}
        >
          <Archive />
        </Button>
      </div>
      <nav className={styles.list} aria-label="Threads">
        <QueryView query={query} what="threads">
          {({ threads, hasMore }) => (
            <>
              {threads.length === 0 && (
                <Placeholder>
                  {search ? 'Nothing matches.' : archived ? 'Nothing is archived.' : 'No threads yet.'}
                </Placeholder>
              )}
              {[...new Set(threads.map(({ cwd }) => cwd))].map((cwd) => (
                <Project
                  key={cwd}
                  cwd={cwd}
                  threads={threads.filter((thread) => thread.cwd === cwd)}
                  currentId={currentId}
                />
              ))}
              {hasMore && (
                <Button variant="quiet" onClick={() => setPages(pages + 1)}>
                  Show older threads
                </Button>
              )}
            </>
          )}
        </QueryView>
      </nav>
    </>
  );
}
