import { Button, BUTTON_LOOK, Notice } from '@codex-fleet/ui';
import { LogOut, PanelLeft, SquarePen, X } from 'lucide-react';
import { useState } from 'react';
import { ErrorBoundary } from 'react-error-boundary';
import { Link, useLocation, useSearchParams } from 'react-router';
import { Quota } from '../features/quota/quota';
import { ThreadList } from '../features/threads/thread-list';
import { dropAllDrafts } from '../shared/drafts';
import { SESSION_KEY } from '../shared/gateway';
import { store } from '../shared/stored';
import styles from './app.module.css';
import { NewThreadPage } from './new-thread-page';
import { ThreadPage } from './thread-page';

function signOut(): void {
  dropAllDrafts();
  store(SESSION_KEY, undefined);
}

export function App() {
  const threadId = useSearchParams()[0].get('thread');
  // On a phone the list takes the whole screen, until any link is followed.
  const { key: place } = useLocation();
  const [listOpenAt, setListOpenAt] = useState<string>();
  const isListOpen = listOpenAt === place;
  const toggle = (
    <span className={styles.phoneOnly}>
      <Button variant="quiet" aria-label="Show threads" onClick={() => setListOpenAt(place)}>
        <PanelLeft />
      </Button>
    </span>
  );

  return (
    <div className={styles.app} data-list-open={isListOpen}>
      <div className={styles.sidebar} role={isListOpen ? 'main' : 'complementary'} aria-label="Sidebar">
        {isListOpen && <h1 className={styles.unseen}>Threads</h1>}
        <div className={styles.top}>
          <Link to="/" {...BUTTON_LOOK}>
            <SquarePen /> New thread
          </Link>
          <Button variant="quiet" aria-label="Sign out" title="Sign out" onClick={signOut}>
            <LogOut />
          </Button>
          <span className={styles.phoneOnly}>
            <Button variant="quiet" aria-label="Hide threads" onClick={() => setListOpenAt(undefined)}>
              <X />
            </Button>
          </span>
        </div>
        <ThreadList currentId={threadId} />
        <div className={styles.quota}>
          <Quota />
        </div>
      </div>
      <main className={styles.main}>
        <ErrorBoundary
          key={threadId}
          fallback={
            <Notice tone="danger" action={toggle}>
              This thread cannot be shown.
            </Notice>
          }
        >
          {threadId ? <ThreadPage threadId={threadId} toggle={toggle} /> : <NewThreadPage toggle={toggle} />}
        </ErrorBoundary>
      </main>
    </div>
  );
}
