import { Diff, type DiffLine, Muted } from '@codex-fleet/ui';
import { structuredPatch } from 'diff';
import { useMemo } from 'react';

const LIMITS = { context: 3, timeout: 1000, stripTrailingCr: true };
const KINDS = new Map<string, DiffLine['kind']>([
  ['+', 'added'],
  ['-', 'removed'],
  [' ', 'same'],
]);

function linesOf(before: string, after: string): DiffLine[] | undefined {
  const ended = (text: string) => (text === '' || text.endsWith('\n') ? text : `${text}\n`);
  return structuredPatch('', '', ended(before), ended(after), '', '', LIMITS)?.hunks.flatMap(
    ({ newStart, lines }): DiffLine[] => [
      ...(newStart > 1 ? [{ kind: 'gap' as const, text: `from line ${newStart}` }] : []),
      ...lines.map((line) => ({ kind: KINDS.get(line.charAt(0)) ?? 'gap', text: line.slice(1) })),
    ],
  );
}

export function Changes({ before, after }: { before: string; after: string }) {
  const lines = useMemo(() => linesOf(before, after), [before, after]);
  if (!lines) return <Muted>These versions differ too much to compare.</Muted>;
  return lines.length === 0 ? <Muted>The text is the same.</Muted> : <Diff label="Changes" lines={lines} />;
}
