import { Notice } from '@codex-fleet/ui';
import { useEffect, useRef, useState } from 'react';
import { Outlet, useLocation } from 'react-router';
import { useSession } from '../features/session/api';
import { KillSwitchGate } from '../features/settings/components/kill-switch-gate';
import { PageErrorBoundary } from './page-error-boundary';
import styles from './shell.module.css';
import { Sidebar } from './sidebar';

export function Shell() {
  const banner = useSession().data?.banner;
  const { pathname, key } = useLocation();
  const [firstPath] = useState(pathname);
  const content = useRef<HTMLDivElement>(null);
  useEffect(() => {
    scrollTo(0, 0);
    // The link that led here may be gone, and with it the keyboard's place.
    if (document.activeElement === document.body && pathname !== firstPath)
      content.current?.focus({ preventScroll: true });
  }, [pathname, firstPath]);

  return (
    <div className={styles.shell}>
      <a className={styles.skip} href="#main">
        Skip to the page
      </a>
      <Sidebar />
      <div className={styles.content} ref={content} tabIndex={-1}>
        {banner && (
          <aside className={styles.banner} aria-label="Notice">
            <Notice tone="info">{banner}</Notice>
          </aside>
        )}
        <KillSwitchGate>
          <PageErrorBoundary place={key}>
            <Outlet />
          </PageErrorBoundary>
        </KillSwitchGate>
      </div>
    </div>
  );
}
