import type { Sorting } from '@codex-fleet/ui';
import { useSearchParams } from 'react-router';

/**
 * A view's filters, kept in its address. A value that equals its default is left out. Any change
 * but that of `page` itself goes back to the first page.
 */
export function useUrlState<Name extends string>(defaults: Record<Name, string>) {
  const [params, setParams] = useSearchParams();
  const entries = Object.entries<string>(defaults).map(([name, fallback]) => [name, params.get(name) ?? fallback]);

  const change = (changes: Partial<Record<Name, string>>) => {
    // Not `params`, which a change that was put off may have seen before another.
    const next = new URLSearchParams(location.search);
    next.delete('page');
    for (const [name, value] of Object.entries<string | undefined>(changes)) {
      if (value === undefined || value === defaults[name as Name]) next.delete(name);
      else next.set(name, value);
    }
    setParams(next, { replace: true });
  };
  return [Object.fromEntries(entries) as Record<Name, string>, change] as const;
}

/** For a list whose page is in the address. */
export const pagesOf = (page: string, change: (changes: { page: string }) => void) => ({
  page: Math.max(1, parseInt(page) || 1),
  onPage: (next: number) => change({ page: String(next) }),
});

/** For a table whose sorting and page are in the address. */
export function tableStateOf(
  state: Record<'sort' | 'direction' | 'page', string>,
  change: (changes: Partial<Record<'sort' | 'direction' | 'page', string>>) => void,
) {
  const sorting: Sorting = { key: state.sort, direction: state.direction === 'asc' ? 'asc' : 'desc' };
  return {
    sorts: {
      sorting,
      onSort: ({ key, direction }: Sorting) => change({ sort: key, direction }),
    },
    pages: pagesOf(state.page, change),
  };
}
