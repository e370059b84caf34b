import { NavLink } from 'react-router';
import { SignOutButton } from '../features/session/components/sign-out-button';
import { Brand } from '../shared/brand';
import styles from './top-bar.module.css';

export function TopBar() {
  return (
    <header className={styles.bar}>
      <div className={styles.content}>
        <Brand />
        <nav className={styles.links}>
          <NavLink to="/" end>
            Overview
          </NavLink>
          <NavLink to="/hosts">Hosts</NavLink>
        </nav>
        <SignOutButton />
      </div>
    </header>
  );
}
