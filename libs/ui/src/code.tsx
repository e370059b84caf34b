import styles from './code.module.css';

/** It can take the focus, so that the keyboard can scroll it. */
export function CodeBlock({ label, text }: { label: string; text: string }) {
  return (
    <pre className={styles.block} role="group" aria-label={label} tabIndex={0}>
      {text}
    </pre>
  );
}

export interface DiffLine {
  kind: 'added' | 'removed' | 'same' | 'gap';
  text: string;
}

const SIGNS = { added: '+', removed: '-', same: ' ', gap: '⋯' };

export function Diff({ label, lines }: { label: string; lines: DiffLine[] }) {
  return (
    <pre className={styles.block} role="group" aria-label={label} tabIndex={0}>
      {lines.map(({ kind, text }, index) => (
        <span key={index} className={styles.line} data-kind={kind}>
          {`${SIGNS[kind]} ${text}\n`}
        </span>
      ))}
    </pre>
  );
}
