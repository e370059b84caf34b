import { Notice } from '@codex-fleet/ui';
import { useEffect } from 'react';
import { Outlet, useLocation } from 'react-router';
import { useSession } from '../features/session/api/get-session';
import { KillSwitchGate } from '../features/settings/components/kill-switch-gate';
import { CrashGuard } from './crash-guard';
import styles from './shell.module.css';
import { Sidebar } from './sidebar';

export function Shell() {
  const banner = useSession().data?.banner;
  const { pathname } = useLocation();
  useEffect(() => {
    scrollTo(0, 0);
  }, [pathname]);

  return (
    <div className={styles.shell}>
      <a className={styles.skip} href="#main">
        Skip to the page
      </a>
      <Sidebar />
      <div className={styles.content}>
        {banner && (
          <aside className={styles.banner} aria-label="Notice">
            <Notice tone="info">{banner}</Notice>
          </aside>
        )}
        <KillSwitchGate>
          <CrashGuard key={pathname.split('/')[1]}>
            <Outlet />
          </CrashGuard>
        </KillSwitchGate>
      </div>
    </div>
  );
}
