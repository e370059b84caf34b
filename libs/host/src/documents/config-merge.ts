import { parseToml, type TomlTable, valueAt, writeToml } from '@codex-fleet/util/toml';
import { join } from 'node:path';
import type { Notify } from '../machine/notify';
import type { MergedFile } from './config-state';
import { ManagedToml, readTable, removeHostKeyFromBackups, type TomlChange } from './managed-toml';
import { fileOf, MAIN_FILE, profileIn, profileOf, profilesOf, withoutProfiles } from './profiles';
import { mergeToml } from './toml-merge';

const isEmpty = (table: TomlTable): boolean => Object.keys(table).length === 0;
const usersKeys = (local: TomlTable, fleet: TomlTable): TomlTable => mergeToml(fleet, local, {});
const over = (under: TomlTable, winner: TomlTable): TomlTable => mergeToml({}, under, winner);
const asProfiles = (profiles: [string, TomlTable][]): TomlTable =>
  profiles.length > 0 ? { profiles: Object.fromEntries(profiles) } : {};

/**
 * One pass of the fleet's config over Codex's files, the profiles' own before config.toml. An older Codex reads a
 * profile only from `[profiles.<name>]`, and a newer one refuses a profile that has such a table. So the tables come
 * and go with the version, and what the user added to a profile goes along.
 */
export class ConfigMerge {
  /** The profiles whose files are in order. Nothing moves to or from any other. */
  private readonly merged = new Set<string>();
  // Every profile asks about these, and there may be many.
  private readonly parsed = new Map<string, TomlTable>();
  private localMain?: TomlTable;

  constructor(
    private readonly codexHome: string,
    private readonly config: TomlTable,
    private readonly main: { earlier: MergedFile; needsTables: boolean },
    private readonly notify: Notify,
  ) {}

  merge(file: string, earlier: MergedFile): Pick<MergedFile, 'isTouched' | 'displaced'> {
    const moved = file === MAIN_FILE && !this.main.needsTables ? this.movedProfiles() : [];
    const { isChanged, displaced } = this.open(file, earlier).merge(this.changeOf(file, earlier, true));
    if (file !== MAIN_FILE) this.merged.add(profileOf(file));
    for (const name of moved)
      this.notify(`This Codex refuses [profiles.${name}], so that profile is now in ${this.pathOf(fileOf(name))}`);
    return { isTouched: isChanged || earlier.isTouched, displaced: writeToml(displaced) };
  }

  /** For a file that the fleet has no config for any more. */
  withdraw(file: string, earlier: MergedFile): void {
    this.open(file, earlier).withdraw(this.changeOf(file, earlier, false).base);
  }

  removeHostKeyFromBackups(): void {
    removeHostKeyFromBackups(this.pathOf(MAIN_FILE));
  }

  private open(file: string, { displaced }: MergedFile): ManagedToml {
    return new ManagedToml(this.pathOf(file), displaced === undefined ? undefined : parseToml(displaced), this.notify);
  }

  private changeOf(file: string, earlier: MergedFile, isFleets: boolean): TomlChange {
    if (file !== MAIN_FILE) return this.ofProfile(profileOf(file), earlier, isFleets);
    return this.main.needsTables ? this.ofMainWithTables() : this.ofMainWithoutTables();
  }

  private ofProfile(name: string, { from, isTouched }: MergedFile, isFleets: boolean): TomlChange {
    const carried = isFleets && !this.main.needsTables ? this.usersKeysInTable(name) : {};
    return {
      base: profileIn(this.parse(from), name),
      fleet: over(carried, profileIn(this.config, name)),
      // The user's keys may replace others of the user's, so the file is saved first.
      isTouched: isTouched && isEmpty(carried),
    };
  }

  private ofMainWithTables(): TomlChange {
    const { from, isTouched, holdsProfiles } = this.main.earlier;
    const before = this.parse(from);
    const tables = profilesOf(this.config).map(([name, table]): [string, TomlTable] => {
      const isCarried = !holdsProfiles && this.merged.has(name);
      return [name, isCarried ? over(usersKeys(readTable(this.pathOf(fileOf(name))), table), table) : table];
    });
    const base = {
      ...this.selection(),
      ...withoutProfiles(before),
      ...asProfiles(holdsProfiles ? profilesOf(before) : []),
    };
    return { base, fleet: { ...withoutProfiles(this.config), ...asProfiles(tables) }, isTouched };
  }

  private ofMainWithoutTables(): TomlChange {
    const { from, isTouched } = this.main.earlier;
    // A table that counts as the fleet's, down to its last key, goes whole.
    const tables = [
      ...profilesOf(this.fleetsTables()),
      ...profilesOf(this.local()).filter(([name]) => this.merged.has(name)),
    ];
    return {
      base: { ...this.selection(), ...withoutProfiles(this.parse(from)), ...asProfiles(tables) },
      fleet: withoutProfiles(this.config),
      isTouched: isTouched && this.movedProfiles().length === 0,
    };
  }

  private movedProfiles(): string[] {
    return [...this.merged].filter((name) => !isEmpty(this.usersKeysInTable(name)));
  }

  private usersKeysInTable(name: string): TomlTable {
    return usersKeys(profileIn(this.local(), name), profileIn(this.fleetsTables(), name));
  }

  /** The older wrapper wrote the fleet's `profiles` into config.toml too, so they count as merged before. */
  private fleetsTables(): TomlTable {
    const { from, holdsProfiles } = this.main.earlier;
    return holdsProfiles ? this.parse(from) : this.config;
  }

  /** It wrote the fleet's `profile` as well. */
  private selection(): TomlTable {
    const profile = valueAt(this.config, ['profile']);
    return profile === undefined ? {} : { profile };
  }

  /** config.toml, which is written last. */
  private local(): TomlTable {
    return (this.localMain ??= readTable(this.pathOf(MAIN_FILE)));
  }

  private parse(text: string): TomlTable {
    const table = this.parsed.get(text) ?? parseToml(text);
    this.parsed.set(text, table);
    return table;
  }

  private pathOf(file: string): string {
    return join(this.codexHome, file);
  }
}
