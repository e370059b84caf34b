import { Check, Copy } from 'lucide-react';
import { useRef, useState } from 'react';
import { Button } from './button';
import styles from './copy-field.module.css';

export function CopyField({ label, text }: { label: string; text: string }) {
  const [outcome, setOutcome] = useState<'Copied' | 'Selected'>();
  const shown = useRef<HTMLOutputElement>(null);

  async function copy() {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome('Copied');
    } catch {
      // Browsers offer the clipboard only on HTTPS and localhost.
      if (shown.current) getSelection()?.selectAllChildren(shown.current);
      setOutcome('Selected');
    }
  }

  return (
    <div className={styles.field}>
      <output ref={shown} className={styles.text} aria-label={label}>
        {text}
      </output>
      <Button onClick={() => void copy()} aria-live="polite">
        {outcome ? <Check /> : <Copy />}
        {outcome ?? 'Copy'}
      </Button>
    </div>
  );
}
