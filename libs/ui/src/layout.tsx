import type { ReactNode } from 'react';
import styles from './layout.module.css';

export const PAGE_ID = 'main';

interface SectionProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

function Header({ description, actions, children }: Omit<SectionProps, 'title'>) {
  return (
    <header className={styles.header}>
      <div>
        {children}
        {description && <Muted>{description}</Muted>}
      </div>
      {actions}
    </header>
  );
}

export function Page({ title, children, ...header }: SectionProps) {
  return (
    <main className={styles.page} id={PAGE_ID} tabIndex={-1}>
      <title>{`${title} · Codex Fleet`}</title>
      <Header {...header}>
        <h1 className={styles.pageTitle}>{title}</h1>
      </Header>
      {children}
    </main>
  );
}

export function Card({ title, children, ...header }: SectionProps) {
  return (
    <section className={styles.card} aria-label={title}>
      <Header {...header}>
        <h2 className={styles.cardTitle}>{title}</h2>
      </Header>
      {children}
    </section>
  );
}

/** Side by side where there is room. */
export function Columns({ children }: { children: ReactNode }) {
  return <div className={styles.columns}>{children}</div>;
}

export function Muted({ children }: { children: ReactNode }) {
  return <p className={styles.muted}>{children}</p>;
}

export function Stack({ children }: { children: ReactNode }) {
  return <div className={styles.stack}>{children}</div>;
}

/** Two wide halves where there is room. With `sticky`, the second stays in view. */
export function Split({ sticky, children }: { sticky?: true; children: ReactNode }) {
  return (
    <div className={styles.split} data-sticky={sticky}>
      {children}
    </div>
  );
}

/** A row of filters and buttons. */
export function Toolbar({ children }: { children: ReactNode }) {
  return <div className={styles.toolbar}>{children}</div>;
}

/** Holds links, of which the current one has `aria-current`. */
export function Tabs({ label, children }: { label: string; children: ReactNode }) {
  return (
    <nav className={styles.tabs} aria-label={label}>
      {children}
    </nav>
  );
}

export function List({ children }: { children: ReactNode }) {
  return <ul className={styles.list}>{children}</ul>;
}

export function ListItem({ icon, action, children }: { icon?: ReactNode; action?: ReactNode; children: ReactNode }) {
  return (
    <li className={styles.item}>
      {icon}
      <div className={styles.itemText}>{children}</div>
      {action}
    </li>
  );
}
