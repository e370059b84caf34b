import { ChevronRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import styles from './fold.module.css';

/** What the reader has opened or closed. Rows that scroll out of view are unmounted, and would forget. */
const choices = new Map<string, boolean>();

interface FoldProps {
  id: string;
  icon: ReactNode;
  title: ReactNode;
  note?: string;
  /** Followed until the reader chooses. */
  startsOpen?: boolean;
  children: ReactNode;
}

/** One quiet line that opens. */
export function Fold({ id, icon, title, note, startsOpen = false, children }: FoldProps) {
  const [choice, setChoice] = useState(choices.get(id));
  const isOpen = choice ?? startsOpen;
  const toggle = () => {
    choices.set(id, !isOpen);
    setChoice(!isOpen);
  };
  return (
    <div className={styles.fold}>
      <button type="button" aria-expanded={isOpen} onClick={toggle}>
        {icon}
        <span className={styles.title}>{title}</span> {note && <span className={styles.note}>{note}</span>}
        <ChevronRight className={styles.chevron} />
      </button>
      {isOpen && <div className={styles.body}>{children}</div>}
    </div>
  );
}
