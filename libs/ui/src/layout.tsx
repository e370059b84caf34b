import type { ReactNode } from 'react';
import styles from './layout.module.css';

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
    <main className={styles.page}>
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
