import type { ReactNode } from 'react';
import styles from './layout.module.css';

interface SectionProps {
  title: string;
  description?: ReactNode;
  actions?: ReactNode;
  children?: ReactNode;
}

export function Page({ title, description, actions, children }: SectionProps) {
  return (
    <main className={styles.page}>
      <header className={styles.header}>
        <div>
          <h1 className={styles.pageTitle}>{title}</h1>
          {description && <Muted>{description}</Muted>}
        </div>
        {actions}
      </header>
      {children}
    </main>
  );
}

export function Card({ title, description, actions, children }: SectionProps) {
  return (
    <section className={styles.card} aria-label={title}>
      <header className={styles.header}>
        <div>
          <h2 className={styles.cardTitle}>{title}</h2>
          {description && <Muted>{description}</Muted>}
        </div>
        {actions}
      </header>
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
