import type { ReactNode } from 'react';
import styles from './app.module.css';

interface PageHeaderProps {
  toggle: ReactNode;
  title: string;
  detail?: string;
  /** Shows in the tab. */
  needsAttention?: boolean;
  children?: ReactNode;
}

export function PageHeader({ toggle, title, detail, needsAttention, children }: PageHeaderProps) {
  return (
    <header className={styles.header}>
      <title>{`${needsAttention ? '● ' : ''}${title} · Codex`}</title>
      {toggle}
      <div className={styles.titles}>
        <h1>{title}</h1>
        {detail && <p>{detail}</p>}
      </div>
      {children}
    </header>
  );
}
