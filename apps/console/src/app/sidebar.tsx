import { Button } from '@codex-fleet/ui';
import {
  Brain,
  ChartColumn,
  FileText,
  Gauge,
  KeyRound,
  LayoutDashboard,
  type LucideIcon,
  Menu,
  ScrollText,
  Server,
  Settings,
  SlidersHorizontal,
  SquareSlash,
} from 'lucide-react';
import { useState } from 'react';
import { NavLink } from 'react-router';
import { SignOutButton } from '../features/session/components/sign-out-button';
import { Brand } from '../shared/brand';
import { useHasDraft } from '../shared/drafts';
import styles from './shell.module.css';

type Entry = [to: string, name: string, icon: LucideIcon];

const GROUPS: Entry[][] = [
  [
    ['/', 'Overview', LayoutDashboard],
    ['/quota', 'Quota', Gauge],
    ['/usage', 'Usage', ChartColumn],
    ['/hosts', 'Hosts', Server],
  ],
  [
    ['/config', 'Config', SlidersHorizontal],
    ['/agents', 'AGENTS.md', FileText],
    ['/commands', 'Slash commands', SquareSlash],
    ['/memories', 'Memories', Brain],
  ],
  [
    ['/login', 'Login and runner', KeyRound],
    ['/log', 'Audit log', ScrollText],
    ['/settings', 'Settings', Settings],
  ],
];

function Item({ entry: [to, name, Icon], onClick }: { entry: Entry; onClick: () => void }) {
  // A draft is named after its page.
  const hasDraft = useHasDraft(to) && to !== '/';
  return (
    <li>
      <NavLink to={to} end={to === '/'} onClick={onClick}>
        <Icon /> {name}
        {hasDraft && <i role="img" aria-label="has unsaved changes" title="Unsaved changes" />}
      </NavLink>
    </li>
  );
}

export function Sidebar() {
  const [isOpen, setOpen] = useState(false);
  return (
    <header className={styles.sidebar} data-open={isOpen}>
      <div className={styles.top}>
        <Brand />
        <span className={styles.toggle}>
          <Button variant="quiet" aria-label="Menu" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            <Menu />
          </Button>
        </span>
      </div>
      <nav className={styles.links} aria-label="Main">
        {GROUPS.map((entries, index) => (
          <ul key={index}>
            {entries.map((entry) => (
              <Item key={entry[0]} entry={entry} onClick={() => setOpen(false)} />
            ))}
          </ul>
        ))}
        <div className={styles.last}>
          <SignOutButton />
        </div>
      </nav>
    </header>
  );
}
