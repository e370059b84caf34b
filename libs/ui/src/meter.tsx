import { Meter as BaseMeter } from '@base-ui/react/meter';
import type { ReactNode } from 'react';
import styles from './meter.module.css';
import type { Tone } from './status';

interface MeterProps {
  label: ReactNode;
  percent: number;
  /** Shown in place of the percentage. */
  text?: string;
  tone?: Tone;
  /** A second percentage to compare with. */
  mark?: { percent: number; title: string };
  children?: ReactNode;
}

export function Meter({ label, percent, text = `${Math.round(percent)}%`, tone = 'info', mark, children }: MeterProps) {
  return (
    <div className={styles.meter}>
      <div className={styles.head}>
        <span className={styles.label}>{label}</span>
        <span aria-hidden>{text}</span>
      </div>
      <BaseMeter.Root
        value={Math.min(100, percent)}
        aria-label={typeof label === 'string' ? label : 'Share'}
        aria-valuetext={text}
      >
        <BaseMeter.Track className={styles.track}>
          <BaseMeter.Indicator className={styles.fill} data-tone={tone} />
          {mark && <span className={styles.mark} style={{ left: `${mark.percent}%` }} title={mark.title} />}
        </BaseMeter.Track>
      </BaseMeter.Root>
      {children}
    </div>
  );
}
