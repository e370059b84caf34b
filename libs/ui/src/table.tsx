import type { Key, ReactNode } from 'react';
import styles from './table.module.css';

export interface TableColumn<Row> {
  header: string;
  cell: (row: Row) => ReactNode;
  /** `figure` is right-aligned. `actions` has a header for screen readers only. */
  kind?: 'figure' | 'actions';
  /** Left out on a narrow screen. */
  optional?: true;
}

interface TableProps<Row> {
  label: string;
  columns: TableColumn<Row>[];
  rows: Row[];
  keyOf: (row: Row) => Key;
}

export function Table<Row>({ label, columns, rows, keyOf }: TableProps<Row>) {
  return (
    <div className={styles.frame}>
      <table className={styles.table} aria-label={label}>
        <thead>
          <tr>
            {columns.map(({ header, kind, optional }) => (
              <th key={header} scope="col" data-kind={kind} data-optional={optional}>
                <span>{header}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={keyOf(row)}>
              {columns.map(({ header, cell, kind, optional }) => (
                <td key={header} data-kind={kind} data-optional={optional}>
                  {cell(row)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
