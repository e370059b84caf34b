import { decodeText } from '@codex-fleet/util/decode-text';
import { inlineToml, parseToml, tomlFaultOf, type TomlTable, withoutKey } from '@codex-fleet/util/toml';
import { readFileSync, rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { backUp, backupsOf, leadsOutOf, readIfPresent, realPathOf, removeFile, writePrivately } from '../machine/files';
import { repositoryOf } from '../machine/git-exclude';
import type { Notify } from '../machine/notify';
import { displacedBy, withDisplaced } from './displaced-values';
import { ENTRY_PATH, hostKeyIn, keyedPartOf, withEntry } from './memory-entry';
import { dotted, editToml, newlineOf } from './toml-edit';
import { isSameValue, type Leaf, leavesOf, mergeToml, overriddenBy } from './toml-merge';

export interface TomlChange {
  /** The fleet's keys as they were last merged, and as they are now. */
  base: TomlTable;
  fleet: TomlTable;
  /** Whether cdx has written this file before. */
  isTouched: boolean;
}

interface Version {
  bytes: Buffer;
  text: string;
  table: TomlTable;
}

function read(path: string): Version {
  const bytes = readIfPresent(path) ?? Buffer.alloc(0);
  try {
    const text = decodeText(bytes);
    return { bytes, text, table: parseToml(text) };
  } catch (error) {
    const fault = tomlFaultOf(error);
    const cause = fault ? `line ${fault.line}: ${fault.reason}` : 'it is neither UTF-8 nor UTF-16';
    throw new Error(`${path} cannot be read (${cause})`, { cause: error });
  }
}

/** Empty if there is no such file. */
export const readTable = (path: string): TomlTable => read(path).table;

const readableBackupsOf = (path: string): (Version & { path: string })[] =>
  backupsOf(path).flatMap((copy) => {
    try {
      return { ...read(copy), path: copy };
    } catch {
      return [];
    }
  });

/** The PHP server's console offers these, and today's Codex does not start with them. */
const fatalSettingsIn = ({ approval_policy, profile }: TomlTable): TomlTable => ({
  ...(approval_policy === 'untrusted' && { approval_policy }),
  ...(profile !== undefined && { profile }),
});

const NO_KEY = '0'.repeat(64);

function withoutHostKey({ bytes, text, table }: Version): Buffer {
  const key = hostKeyIn(table);
  return key ? Buffer.from(text.replaceAll(key, NO_KEY)) : bytes;
}

/** cdx 0.1.0 saved the key with the rest. */
export function removeHostKeyFromBackups(path: string): void {
  for (const copy of readableBackupsOf(path))
    if ((hostKeyIn(copy.table) ?? NO_KEY) !== NO_KEY) writePrivately(copy.path, withoutHostKey(copy));
}

const commentOn = ([path, value]: Leaf): string => `# Replaced by the fleet: ${dotted(path)} = ${inlineToml(value)}`;
const commentsIn = (text: string): string => (text.match(/#.*/g) ?? []).join('\n');

/** One of Codex's config files, which holds the fleet's keys among the user's. */
export class ManagedToml {
  private readonly local: Version;
  /** Such a file is the user's to keep in every line, and has no backup beside it. */
  private readonly isOutside: boolean;

  /** @param displaced undefined if cdx 0.1.0 began the merging, which kept no record but its backups */
  constructor(
    private readonly path: string,
    private readonly displaced: TomlTable | undefined,
    private readonly notify: Notify,
  ) {
    this.local = read(path);
    this.isOutside = leadsOutOf(dirname(path), path);
  }

  merge(change: TomlChange): { isChanged: boolean; displaced: TomlTable } {
    const { table, text } = this.local;
    // The older wrapper wrote the whole file, so nothing in it is the user's.
    const isOldWrappers = !change.isTouched && hostKeyIn(table) !== undefined;
    const base = { ...(isOldWrappers && fatalSettingsIn(table)), ...this.withKeyedEntry(change.base) };
    const displaced = isOldWrappers ? {} : displacedBy(base, table, change.fleet, this.displacedBefore(base));
    const merged = mergeToml(base, table, change.fleet);
    // Codex itself reads only UTF-8.
    const isUtf16 = this.local.bytes.includes(0);
    if (isSameValue(merged, table) && !isUtf16) return { isChanged: false, displaced };

    const overridden = overriddenBy(base, table, merged);
    const noted = this.isOutside ? overriddenBy(base, withoutKey(table, ENTRY_PATH), merged).map(commentOn) : [];
    const edited = editToml(text, merged) + noted.map((comment) => comment + newlineOf(text)).join('');
    const backup =
      text.trim() && (!change.isTouched || overridden.length > 0) && backUp(this.path, withoutHostKey(this.local));
    this.write(edited);
    if (backup) this.notify(`${this.path} now has the fleet's settings. What it held is saved as ${backup}`);
    if (hostKeyIn(table) && !hostKeyIn(merged) && repositoryOf(this.path))
      this.notify(
        `${realPathOf(this.path)} held this host's key, which is now removed from it. If you have committed that file, ask an admin to replace the key.`,
      );
    return { isChanged: true, displaced };
  }

  /** Takes the fleet's keys out, and puts back the values that they displaced. */
  withdraw(fleets: TomlTable): void {
    const { table, text } = this.local;
    const base = this.withKeyedEntry(fleets);
    const displaced = this.displacedBefore(base);
    const wanted = withDisplaced(base, table, displaced);
    const needless = new Set(leavesOf(displaced).map(commentOn));
    if (isSameValue(wanted, table)) return;
    const lines = editToml(text, wanted).split(/(?<=\n)/);
    const edited = lines.filter((line) => !needless.has(line.trimEnd())).join('');
    // If the user has changed nothing since, the file comes back byte for byte.
    const original = readableBackupsOf(this.path).find(
      (copy) => isSameValue(copy.table, wanted) && commentsIn(copy.text) === commentsIn(edited),
    );
    if (!original) {
      this.write(edited);
      return;
    }
    writePrivately(this.path, readFileSync(original.path));
    rmSync(original.path);
  }

  /** Whoever wrote it, an entry with a host's key is the fleet's. */
  private withKeyedEntry(base: TomlTable): TomlTable {
    const keyed = keyedPartOf(this.local.table);
    return keyed ? withEntry(base, keyed) : base;
  }

  private displacedBefore(base: TomlTable): TomlTable {
    if (this.displaced) return this.displaced;
    const [first] = readableBackupsOf(this.path);
    return first && !hostKeyIn(first.table) ? displacedBy({}, first.table, base, {}) : {};
  }

  private write(text: string): void {
    if (text.trim() || this.isOutside) writePrivately(this.path, text);
    else removeFile(this.path);
  }
}
