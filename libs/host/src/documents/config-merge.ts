import { parseToml, type TomlTable, valueAt } from '@codex-fleet/util/toml';
import { join } from 'node:path';
import type { Notify } from '../machine/notify';
import { mergeIntoFile, readTable } from './managed-toml';
import { fileOf, MAIN_FILE, profileIn, profilesOf, withoutProfiles } from './profiles';
import { mergeToml } from './toml-merge';

export interface MergedFile {
  /** The fleet's config that was merged into it, and the hash of the file after that. */
  from: string;
  hash: string;
  isTouched: boolean;
  /** Whether this is a config.toml that was given the fleet's profiles as tables. */
  holdsProfiles: boolean;
}

const isEmpty = (table: TomlTable): boolean => Object.keys(table).length === 0;
const usersKeys = (local: TomlTable, fleet: TomlTable): TomlTable => mergeToml(fleet, local, {});
const over = (under: TomlTable, winner: TomlTable): TomlTable => mergeToml({}, under, winner);
const asProfiles = (profiles: [string, TomlTable][]): TomlTable =>
  profiles.length > 0 ? { profiles: Object.fromEntries(profiles) } : {};

/**
 * One pass of the fleet's config over Codex's files, the profiles' own before config.toml. An older Codex reads a
 * profile only from `[profiles.<name>]`, and a newer one refuses a profile that has such a table. So the tables come
 * and go with the version, and what the user added to a profile goes along. Each method returns whether it wrote.
 */
export class ConfigMerge {
  /** The profiles whose files are in order. Nothing moves to or from any other. */
  private readonly merged = new Set<string>();

  constructor(
    private readonly codexHome: string,
    private readonly config: TomlTable,
    private readonly main: { earlier: MergedFile; needsTables: boolean },
    private readonly notify: Notify,
  ) {}

  merge(file: string, earlier: MergedFile): boolean {
    if (file !== MAIN_FILE) return this.intoProfile(file.slice(0, -fileOf('').length), earlier);
    return this.main.needsTables ? this.intoMainWithTables() : this.intoMainWithoutTables();
  }

  private intoProfile(name: string, { from, isTouched }: MergedFile): boolean {
    const isFleets = profilesOf(this.config).some(([each]) => each === name);
    const carried = isFleets && !this.main.needsTables ? this.usersKeysInTable(name) : {};
    const change = {
      base: profileIn(parseToml(from), name),
      fleet: over(carried, profileIn(this.config, name)),
      // The user's keys may replace others of the user's, so the file is saved first.
      isTouched: isTouched && isEmpty(carried),
    };
    const isChanged = mergeIntoFile(this.pathOf(fileOf(name)), change, this.notify);
    if (isFleets) this.merged.add(name);
    return isChanged;
  }

  private intoMainWithTables(): boolean {
    const { from, isTouched, holdsProfiles } = this.main.earlier;
    const before = parseToml(from);
    const tables = profilesOf(this.config).map(([name, table]): [string, TomlTable] => {
      const isCarried = !holdsProfiles && this.merged.has(name);
      return [name, isCarried ? over(usersKeys(readTable(this.pathOf(fileOf(name))), table), table) : table];
    });
    const base = {
      ...this.selection(),
      ...withoutProfiles(before),
      ...asProfiles(holdsProfiles ? profilesOf(before) : []),
    };
    const fleet = { ...withoutProfiles(this.config), ...asProfiles(tables) };
    return mergeIntoFile(this.pathOf(MAIN_FILE), { base, fleet, isTouched }, this.notify);
  }

  private intoMainWithoutTables(): boolean {
    const { from, isTouched } = this.main.earlier;
    const local = readTable(this.pathOf(MAIN_FILE));
    const moved = [...this.merged].filter((name) => !isEmpty(this.usersKeysInTable(name)));
    // A table that counts as the fleet's, down to its last key, goes whole.
    const tables = [...this.fleetsTables(), ...profilesOf(local).filter(([name]) => this.merged.has(name))];
    const change = {
      base: { ...this.selection(), ...withoutProfiles(parseToml(from)), ...asProfiles(tables) },
      fleet: withoutProfiles(this.config),
      isTouched: isTouched && moved.length === 0,
    };
    const isChanged = mergeIntoFile(this.pathOf(MAIN_FILE), change, this.notify);
    for (const name of moved)
      this.notify(`This Codex refuses [profiles.${name}], so that profile is now in ${this.pathOf(fileOf(name))}`);
    return isChanged;
  }

  private usersKeysInTable(name: string): TomlTable {
    const fleets = new Map(this.fleetsTables()).get(name) ?? {};
    return usersKeys(profileIn(readTable(this.pathOf(MAIN_FILE)), name), fleets);
  }

  /** The older wrapper wrote the fleet's `profiles` into config.toml too, so they count as merged before. */
  private fleetsTables(): [string, TomlTable][] {
    const { from, holdsProfiles } = this.main.earlier;
    return profilesOf(holdsProfiles ? parseToml(from) : this.config);
  }

  /** It wrote the fleet's `profile` as well. */
  private selection(): TomlTable {
    const profile = valueAt(this.config, ['profile']);
    return profile === undefined ? {} : { profile };
  }

  private pathOf(file: string): string {
    return join(this.codexHome, file);
  }
}
