import { Button, ButtonGroup } from './button';
import { Muted } from './layout';
import styles from './table.module.css';

interface PaginationProps {
  page: number;
  perPage: number;
  total: number;
  onPage: (page: number) => void;
}

export function Pagination({ page, perPage, total, onPage }: PaginationProps) {
  const pages = Math.max(1, Math.ceil(total / perPage));
  if (pages === 1 && page === 1) return null;
  const [first, last] = [(page - 1) * perPage + 1, page * perPage].map((row) => Math.min(row, total).toLocaleString());
  return (
    <nav className={styles.pagination} aria-label="Pages">
      <Muted>
        {first} to {last} of {total.toLocaleString()}
      </Muted>
      <ButtonGroup>
        <Button busy={page <= 1} onClick={() => onPage(Math.min(page - 1, pages))}>
          Previous
        </Button>
        <Button busy={page >= pages} onClick={() => onPage(page + 1)}>
          Next
        </Button>
      </ButtonGroup>
    </nav>
  );
}
