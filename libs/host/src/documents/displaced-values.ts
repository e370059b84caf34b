// The user's values of the keys that the fleet has taken over. They come back when the fleet's config leaves the file.
import { isTable, type TomlTable, valueAt } from '@codex-fleet/util/toml';
import { type Leaf, leavesOf, mergeToml } from './toml-merge';

/** Of two leaves on one path, the first wins. */
function tableOf(leaves: Leaf[]): TomlTable {
  const empty = () => Object.create(null) as TomlTable;
  const root = empty();
  for (const [path, value] of leaves) {
    let table: TomlTable | undefined = root;
    for (const [index, key] of path.entries()) {
      const child: unknown = table && (table[key] ??= index < path.length - 1 || isTable(value) ? empty() : value);
      table = isTable(child) ? child : undefined;
    }
  }
  return root;
}

/** `earlier`, and what this merge takes over. That includes a value which the fleet happens to share. */
export function displacedBy(base: TomlTable, local: TomlTable, fleet: TomlTable, earlier: TomlTable): TomlTable {
  const merged = mergeToml(base, local, fleet);
  const taken = leavesOf(local).filter(
    ([path]) =>
      valueAt(base, path) === undefined && (valueAt(fleet, path) !== undefined || valueAt(merged, path) === undefined),
  );
  return tableOf([...taken, ...leavesOf(earlier)]);
}

/** The file without the fleet's keys. A value that the user has written since the fleet let go of its key stays. */
export function withDisplaced(base: TomlTable, local: TomlTable, displaced: TomlTable): TomlTable {
  const due = leavesOf(displaced).filter(
    ([path]) => valueAt(base, path) !== undefined || valueAt(local, path) === undefined,
  );
  return mergeToml(base, local, tableOf(due));
}
