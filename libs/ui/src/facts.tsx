import type { ReactNode } from 'react';
import styles from './facts.module.css';

/** Names with their values. One whose value is false is left out. */
export function Facts({ of }: { of: Record<string, ReactNode> }) {
  return (
    <dl className={styles.facts}>
      {Object.entries(of).map(
        ([name, value]) =>
          value !== false && (
            <div key={name}>
              <dt>{name}</dt>
              <dd>{value ?? '–'}</dd>
            </div>
          ),
      )}
    </dl>
  );
}

/** The one number that a card is about. */
export function Figure({ note, children }: { note?: ReactNode; children: ReactNode }) {
  return (
    <p className={styles.figure}>
      {children} {note && <span>{note}</span>}
    </p>
  );
}
