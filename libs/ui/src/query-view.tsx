import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { Button } from './button';
import { Notice, Placeholder } from './status';

interface QueryViewProps<Data> {
  query: UseQueryResult<Data>;
  /** Completes "Loading …" and "Could not load …". */
  what: string;
  children: (data: Data) => ReactNode;
}

/** Loading and failure, the same way everywhere. Data that has loaded stays in view when a refresh fails. */
export function QueryView<Data>({ query, what, children }: QueryViewProps<Data>) {
  if (query.isPending) return <Placeholder>Loading {what}…</Placeholder>;
  return (
    <>
      {query.isError && (
        <Notice tone="danger" action={<Button onClick={() => void query.refetch()}>Try again</Button>}>
          Could not load {what}. {query.error.message.replace(/\.$/, '')}.
        </Notice>
      )}
      {query.data !== undefined && children(query.data)}
    </>
  );
}
