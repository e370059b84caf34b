import { ArrowDown, ArrowUp } from 'lucide-react';
import type { Key, ReactNode } from 'react';
import styles from './table.module.css';

export interface TableColumn<Row> {
  header: string;
  cell: (row: Row) => ReactNode;
  /** `figure` is right-aligned. `actions` has a header for screen readers only. */
  kind?: 'figure' | 'actions';
  /** Left out on a narrow screen, or there tucked under the row's first cell. */
  optional?: true | 'tucked';
  sortKey?: string;
}

export interface Sorting {
  key: string;
  direction: 'asc' | 'desc';
}

interface TableProps<Row> {
  label: string;
  columns: TableColumn<Row>[];
  rows: Row[];
  keyOf: (row: Row) => Key;
  sorting?: Sorting;
  onSort?: (sorting: Sorting) => void;
}

function HeaderCell<Row>({
  column,
  sorting,
  onSort,
}: { column: TableColumn<Row> } & Pick<TableProps<Row>, 'sorting' | 'onSort'>) {
  const { header, kind, optional, sortKey: key } = column;
  const current = sorting && sorting.key === key ? sorting.direction : undefined;
  // Of figures, the largest are wanted first.
  const next = current === 'asc' || (!current && kind === 'figure') ? 'desc' : 'asc';
  return (
    <th scope="col" data-kind={kind} data-optional={optional} aria-sort={current && `${current}ending`}>
      {key && onSort ? (
        <button type="button" onClick={() => onSort({ key, direction: next })}>
          {header}
          {current && (current === 'asc' ? <ArrowUp /> : <ArrowDown />)}
        </button>
      ) : (
        <span>{header}</span>
      )}
    </th>
  );
}

export function Table<Row>({ label, columns, rows, keyOf, ...sort }: TableProps<Row>) {
  const tucked = columns.filter(({ optional }) => optional === 'tucked');
  return (
    <div className={styles.frame} role="group" aria-label={label} tabIndex={0}>
      <table className={styles.table} aria-label={label}>
        <thead>
          <tr>
            {columns.map((column) => (
              <HeaderCell key={column.header} column={column} {...sort} />
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={keyOf(row)}>
              {columns.map(({ header, cell, kind, optional }, index) => (
                <td key={header} data-kind={kind} data-optional={optional}>
                  {cell(row)}
                  {index === 0 &&
                    tucked.map((column) => (
                      <div key={column.header} className={styles.tucked}>
                        {column.cell(row)}
                      </div>
                    ))}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
