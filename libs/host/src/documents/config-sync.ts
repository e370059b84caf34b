import {
  configTomlPath,
  isTable,
  objectOf,
  parseToml,
  sha256,
  tableAt,
  textOf,
  type TomlTable,
  withoutKey,
} from '@codex-fleet/codex';
import type { RetrieveConfigResponse } from '@codex-fleet/contracts';
import { join } from 'node:path';
import { readIfPresent } from '../files';
import { attempt, type Notify } from '../notify';
import { StateFile } from '../state-file';

const MAIN = 'config.toml';
const PROFILE_NAME = /^\w[\w.-]{0,200}$/;

interface MergedFile {
  /** The fleet's config that was merged into it, and the hash of the file after that. */
  from: string;
  hash: string;
  isTouched: boolean;
}

const profilesOf = (config: TomlTable): [string, TomlTable][] =>
  Object.entries(tableAt(config, 'profiles')).flatMap(([name, table]) =>
    isTable(table) && PROFILE_NAME.test(name) ? [[name, table]] : [],
  );

/** Today's Codex does not start with a `profile` key, and takes a profile only from a file of its own. */
function partFor(file: string, config: TomlTable): TomlTable {
  // The server writes `notify = []` when the admin has set none, which must not remove a user's own.
  const unmanaged = [
    'profile',
    'profiles',
    ...(Array.isArray(config.notify) && config.notify.length === 0 ? ['notify'] : []),
  ];
  if (file === MAIN) return unmanaged.reduce((rest, key) => withoutKey(rest, [key]), config);
  return profilesOf(config).find(([name]) => `${name}.${MAIN}` === file)?.[1] ?? {};
}

/** Keeps the fleet's keys in config.toml and in the profile files. When nothing has changed it parses no TOML. */
export class ConfigSync {
  private readonly state: StateFile;

  constructor(
    private readonly codexHome: string,
    private readonly notify: Notify,
  ) {
    this.state = new StateFile(codexHome, 'config');
  }

  held(): string | undefined {
    const { content } = this.state.read();
    return typeof content === 'string' ? sha256(content) : undefined;
  }

  /** The profile that the fleet's config selects, which Codex takes only as `--profile`. */
  profile(): string | undefined {
    return textOf(this.state.read().profile);
  }

  /** Whether Codex is set to keep its login somewhere other than in auth.json. */
  avoidsAuthJson(): boolean {
    return /^\s*"?cli_auth_credentials_store"?\s*=\s*["'](?!file)/m.test(
      readIfPresent(configTomlPath(this.codexHome))?.toString() ?? '',
    );
  }

  /** Also puts back fleet keys that were changed here. Resolves to whether every file is merged. */
  async apply(answer: RetrieveConfigResponse): Promise<boolean> {
    const saved = this.state.read();
    const before = typeof saved.content === 'string' ? saved.content : undefined;
    const content = answer.status === 'missing' ? undefined : (answer.content ?? before);
    const files = this.restore(saved.files);
    const isSettled = ([file, { from, hash }]: [string, MergedFile]) => from === content && hash === this.hashOf(file);
    if (content === before && [...files].every(isSettled)) return true;

    const config = parseToml(content ?? '');
    const wanted = content === undefined ? [] : [MAIN, ...profilesOf(config).map(([name]) => `${name}.${MAIN}`)];
    for (const file of new Set([...wanted, ...files.keys()])) {
      const earlier = files.get(file) ?? { from: '', hash: '', isTouched: false };
      files.set(file, { ...earlier, hash: '' });
      await attempt(this.notify, "It is left as it is, without the fleet's settings", async () => {
        const isTouched = (await this.merge(file, earlier, config)) || earlier.isTouched;
        if (content !== undefined && wanted.includes(file))
          files.set(file, { from: content, hash: this.hashOf(file), isTouched });
        else files.delete(file);
      });
    }
    const profile = profilesOf(config).find(([name]) => name === config.profile)?.[0];
    this.state.write({ content, profile, files: Object.fromEntries(files) });
    return [...files.values()].every(({ hash }) => hash !== '');
  }

  private async merge(file: string, { from, isTouched }: MergedFile, config: TomlTable): Promise<boolean> {
    const { mergeIntoFile } = await import('./managed-toml');
    // The older wrapper wrote the fleet's `profile` and `profiles` into config.toml, so they count as merged before.
    const legacy =
      file === MAIN ? Object.entries(config).filter(([key]) => key === 'profile' || key === 'profiles') : [];
    const base = { ...Object.fromEntries(legacy), ...partFor(file, parseToml(from)) };
    return mergeIntoFile(join(this.codexHome, file), { base, fleet: partFor(file, config), isTouched }, this.notify);
  }

  private restore(saved: unknown): Map<string, MergedFile> {
    const entries = Object.entries(objectOf(saved)).filter(([file]) => PROFILE_NAME.test(file));
    return new Map(
      entries.map(([file, facts]) => {
        const { from, hash, isTouched } = objectOf(facts);
        return [
          file,
          { from: typeof from === 'string' ? from : '', hash: String(hash), isTouched: isTouched === true },
        ];
      }),
    );
  }

  private hashOf(file: string): string {
    return sha256(readIfPresent(join(this.codexHome, file)) ?? '');
  }
}
