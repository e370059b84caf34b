import { codexLacks, configTomlPath } from '@codex-fleet/codex';
import type { RetrieveConfigResponse } from '@codex-fleet/contracts';
import { objectOf, textOf } from '@codex-fleet/util/json';
import { sha256 } from '@codex-fleet/util/sha256';
import { parseToml } from '@codex-fleet/util/toml';
import { join } from 'node:path';
import { readIfPresent } from '../machine/files';
import { attempt, type Notify } from '../machine/notify';
import { StateFile } from '../machine/state-file';
import type { MergedFile } from './config-merge';
import { fileOf, MAIN_FILE, PROFILE_NAME, profilesOf } from './profiles';

const UNMERGED: MergedFile = { from: '', hash: '', isTouched: false, holdsProfiles: false };

/** Keeps the fleet's keys in config.toml and in the profile files. When nothing has changed it parses no TOML. */
export class ConfigSync {
  private readonly state: StateFile;

  constructor(
    private readonly codexHome: string,
    private readonly notify: Notify,
    /** Of the Codex that the user runs. While it is not known, the profiles stay where they are. */
    private readonly codexVersion: () => string | undefined = () => undefined,
  ) {
    this.state = new StateFile(codexHome, 'config');
  }

  localHash(): string | undefined {
    const content = this.content();
    return content === undefined ? undefined : sha256(content);
  }

  /** The profile that the fleet's config selects, which a newer Codex takes only as `--profile`. */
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
  apply(answer: RetrieveConfigResponse): Promise<boolean> {
    return this.merge(answer.status === 'missing' ? undefined : (answer.content ?? this.content()));
  }

  /** Moves the profiles if another Codex has come since the last sync, as after an install. It needs no fleet. */
  adaptProfilesToCodex(): Promise<boolean> {
    return attempt(this.notify, "The fleet's profiles may not work on this Codex", () => {
      const main = this.restore(this.state.read().files).get(MAIN_FILE);
      return !main || main.holdsProfiles === this.needsTables(main) || this.merge(this.content());
    });
  }

  private async merge(content: string | undefined): Promise<boolean> {
    const files = this.restore(this.state.read().files);
    const main = files.get(MAIN_FILE) ?? UNMERGED;
    const needsTables = this.needsTables(main);
    const isSettled = ([file, { from, hash, holdsProfiles }]: [string, MergedFile]) =>
      from === content && hash === this.hashOf(file) && holdsProfiles === (file === MAIN_FILE && needsTables);
    if (content === this.content() && [...files].every(isSettled)) return true;

    const { ConfigMerge } = await import('./config-merge');
    const config = parseToml(content ?? '');
    const pass = new ConfigMerge(this.codexHome, config, { earlier: main, needsTables }, this.notify);
    const wanted = content === undefined ? [] : [MAIN_FILE, ...profilesOf(config).map(([name]) => fileOf(name))];
    const mainLast = (a: string, b: string) => Number(a === MAIN_FILE) - Number(b === MAIN_FILE);
    for (const file of [...new Set([...wanted, ...files.keys()])].sort(mainLast)) {
      const earlier = files.get(file) ?? UNMERGED;
      files.set(file, { ...earlier, hash: '' });
      await attempt(this.notify, `cdx left ${file} as it is, without the fleet's settings`, () => {
        const isTouched = pass.merge(file, earlier) || earlier.isTouched;
        const holdsProfiles = file === MAIN_FILE && needsTables;
        if (content !== undefined && wanted.includes(file))
          files.set(file, { from: content, hash: this.hashOf(file), isTouched, holdsProfiles });
        else files.delete(file);
      });
    }
    const profile = profilesOf(config).find(([name]) => name === config.profile)?.[0];
    this.state.write({ content, profile, files: Object.fromEntries(files) });
    return [...files.values()].every(({ hash }) => hash !== '');
  }

  private needsTables({ holdsProfiles }: MergedFile): boolean {
    const version = this.codexVersion();
    return version === undefined ? holdsProfiles : codexLacks(version, 'profileFiles');
  }

  private content(): string | undefined {
    const { content } = this.state.read();
    return typeof content === 'string' ? content : undefined;
  }

  private restore(saved: unknown): Map<string, MergedFile> {
    const entries = Object.entries(objectOf(saved)).filter(([file]) => PROFILE_NAME.test(file));
    return new Map(
      entries.map(([file, facts]) => {
        const { from, hash, isTouched, holdsProfiles } = objectOf(facts);
        return [
          file,
          {
            from: typeof from === 'string' ? from : '',
            hash: String(hash),
            isTouched: isTouched === true,
            holdsProfiles: holdsProfiles === true,
          },
        ];
      }),
    );
  }

  private hashOf(file: string): string {
    return sha256(readIfPresent(join(this.codexHome, file)) ?? '');
  }
}
