import type { Item } from '@codex-fleet/client';
import { Diff, type DiffLine } from '@codex-fleet/ui';
import { FileDiff } from 'lucide-react';
import { Fold } from './fold';
import { pathFrom, escapeInvisible } from './format';

type Change = Extract<Item, { type: 'fileChange' }>['changes'][number];

const VERBS = { add: 'Add', delete: 'Delete', update: 'Edit' };
const KINDS: Record<string, DiffLine['kind'] | undefined> = { '+': 'added', '-': 'removed', '@': 'gap' };

/** For a file that is added or deleted, Codex gives its content and no diff. */
function linesOf({ kind, diff }: Change): DiffLine[] {
  const lines = diff
    .replace(/\r?\n$/, '')
    .split(/\r?\n/)
    .map(escapeInvisible);
  if (kind.type !== 'update') return lines.map((text) => ({ kind: kind.type === 'add' ? 'added' : 'removed', text }));
  return lines.map((line) => ({
    kind: KINDS[line.charAt(0)] ?? 'same',
    text: /^[-+ ]/.test(line) ? line.slice(1) : line,
  }));
}

interface FileChangesProps {
  id: string;
  cwd: string;
  changes: Change[];
  /** Such as "declined". */
  state?: string;
  startsOpen?: boolean;
}

export function FileChanges({ id, cwd, changes, state, startsOpen }: FileChangesProps) {
  return changes.map((change) => {
    const [lines, path] = [linesOf(change), pathFrom(cwd, change.path)];
    const count = (kind: DiffLine['kind']) => lines.filter((line) => line.kind === kind).length;
    const moved =
      change.kind.type === 'update' && change.kind.move_path ? ` → ${pathFrom(cwd, change.kind.move_path)}` : '';
    return (
      <Fold
        key={path}
        id={`${id} ${path}`}
        icon={<FileDiff />}
        title={escapeInvisible(`${VERBS[change.kind.type]} ${path}${moved}`)}
        note={state ?? `+${count('added')} −${count('removed')}`}
        startsOpen={startsOpen}
      >
        <Diff label={`Changes to ${path}`} lines={lines} />
      </Fold>
    );
  });
}
