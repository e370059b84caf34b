import styles from './chart.module.css';

export const FRAME = { className: styles.chart, responsive: true, width: '100%', height: 240 } as const;
export const GRID = { vertical: false, stroke: 'var(--border)' };
export const AXIS = { axisLine: false, tickLine: false, tick: { fill: 'var(--text-muted)' } };
export const TOOLTIP = {
  contentStyle: { background: 'var(--surface)', borderColor: 'var(--border-strong)', borderRadius: 'var(--radius)' },
  itemStyle: { color: 'var(--text)', padding: 0 },
  separator: ': ',
  isAnimationActive: false,
};

export function Legend({ items }: { items: { name: string; colour: string }[] }) {
  return (
    <ul className={styles.legend}>
      {items.map(({ name, colour }, index) => (
        <li key={index}>
          <i style={{ background: colour }} />
          <span>{name}</span>
        </li>
      ))}
    </ul>
  );
}
