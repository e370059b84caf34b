import { isTable, tableAt, type TomlTable, withoutKey } from '@codex-fleet/util/toml';

export const MAIN_FILE = 'config.toml';
export const PROFILE_NAME = /^\w[\w.-]{0,200}$/;

export const fileOf = (profile: string): string => `${profile}.${MAIN_FILE}`;

export const profileOf = (file: string): string => file.slice(0, -fileOf('').length);

export const profilesOf = (config: TomlTable): [string, TomlTable][] =>
  Object.entries(tableAt(config, 'profiles')).flatMap(([name, table]) =>
    isTable(table) && PROFILE_NAME.test(name) ? [[name, table]] : [],
  );

export const profileIn = (config: TomlTable, name: string): TomlTable => tableAt(tableAt(config, 'profiles'), name);

/** What config.toml gets on any Codex. Never `profile`: it would stop a newer Codex that shares the home, as an IDE's may. */
export function withoutProfiles(config: TomlTable): TomlTable {
  // The server writes `notify = []` when the admin has set none, which must not remove a user's own.
  const unmanaged = [
    'profile',
    'profiles',
    ...(Array.isArray(config.notify) && config.notify.length === 0 ? ['notify'] : []),
  ];
  return unmanaged.reduce((rest, key) => withoutKey(rest, [key]), config);
}
