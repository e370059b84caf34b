import { codexLacks, configTomlPath } from '@codex-fleet/codex';
import type { RetrieveConfigResponse } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { parseToml, withoutKey, writeToml } from '@codex-fleet/util/toml';
import { join } from 'node:path';
import { readIfPresent } from '../machine/files';
import { attempt, type Notify } from '../machine/notify';
import { StateFile } from '../machine/state-file';
import { type ConfigState, type MergedFile, restoreConfigState, toSavedConfigState, UNMERGED } from './config-state';
import { ENTRY_PATH, entryFor, hostKeyIn, withEntry } from './memory-entry';
import { fileOf, MAIN_FILE, PROFILE_NAME, profilesOf } from './profiles';

export interface ConfigHost {
  /** Of the Codex that the user runs. While it is not known, as in a gateway, the profiles stay where they are. */
  codexVersion?: () => string | undefined;
  /** The path of cdx. Absent if that is too old to be the memory server, whose entry then stays as the server sends it. */
  program?: string;
}

const KEYED_ENTRY = /^\[mcp_servers\.cdx\][^[]*"Bearer [0-9a-f]{64}"/m;

type Received = Pick<ConfigState, 'content' | 'fleetHash' | 'program'>;

function withoutKeyedEntry(content: string): string {
  const config = parseToml(content);
  return hostKeyIn(config) ? writeToml(withoutKey(config, ENTRY_PATH)) : content;
}

/** Keeps the fleet's keys in config.toml and in the profile files. When nothing has changed it parses no TOML. */
export class ConfigSync {
  private readonly file: StateFile;

  constructor(
    private readonly codexHome: string,
    private readonly notify: Notify,
    private readonly host: ConfigHost,
  ) {
    this.file = new StateFile(codexHome, 'config');
  }

  /** None if the config was made for another cdx, so that the fleet sends it again. */
  localHash(): string | undefined {
    const { fleetHash, program } = this.state();
    return program === this.host.program ? fleetHash : undefined;
  }

  profile(): string | undefined {
    return this.state().profile;
  }

  /** Whether the fleet has a profile of this name. Just after a move from the older wrapper, only config.toml knows. */
  hasProfile(name: string): boolean {
    if (!PROFILE_NAME.test(name)) return false;
    const { content, files } = this.state();
    return content === undefined ? this.mainText().includes(`[profiles.${name}]`) : files.has(fileOf(name));
  }

  /** Whether Codex is set to keep its login somewhere other than in auth.json. */
  avoidsAuthJson(): boolean {
    return /^[ \t]*"?cli_auth_credentials_store"?\s*=\s*["'](?!file)/m.test(this.mainText().replace(/^\ufeff/, ''));
  }

  /** Also puts back fleet keys that were changed here. Resolves to whether every file is merged. */
  async apply(answer: RetrieveConfigResponse): Promise<boolean> {
    if (answer.status !== 'missing')
      return this.merge(answer.content === undefined ? this.state() : this.receive(answer.content));
    // The older wrapper has left the key there, and merging an empty config takes it out.
    if (this.state().content === undefined && KEYED_ENTRY.test(this.mainText())) await this.merge({ content: '' });
    return this.merge({});
  }

  /** Moves the profiles if another Codex has come since the last sync, as after an install. It needs no fleet. */
  adaptProfilesToCodex(): Promise<boolean> {
    return attempt(this.notify, "The fleet's profiles may not work on this Codex", () => {
      const state = this.state();
      const main = state.files.get(MAIN_FILE);
      return !main || main.holdsProfiles === this.needsTables(main) || this.merge(state);
    });
  }

  private receive(sent: string): Received {
    const [config, { program }] = [parseToml(sent), this.host];
    const content = program && hostKeyIn(config) ? writeToml(withEntry(config, entryFor(program))) : sent;
    return { content, fleetHash: sha256(sent), program };
  }

  private async merge({ content, fleetHash, program }: Received): Promise<boolean> {
    const before = this.state();
    const { files } = before;
    const main = files.get(MAIN_FILE) ?? UNMERGED;
    const needsTables = this.needsTables(main);
    const isSettled = ([file, { from, hash, holdsProfiles }]: [string, MergedFile]) =>
      from === content && hash === this.hashOf(file) && holdsProfiles === (file === MAIN_FILE && needsTables);
    const isKnown = content === before.content && fleetHash === before.fleetHash && program === before.program;
    if (isKnown && [...files].every(isSettled)) return true;

    const { ConfigMerge } = await import('./config-merge');
    const config = parseToml(content ?? '');
    const pass = new ConfigMerge(this.codexHome, config, { earlier: main, needsTables }, this.notify);
    const wanted = new Set(
      content === undefined ? [] : [MAIN_FILE, ...profilesOf(config).map(([name]) => fileOf(name))],
    );
    const mainLast = (a: string, b: string) => Number(a === MAIN_FILE) - Number(b === MAIN_FILE);
    for (const file of [...new Set([...wanted, ...files.keys()])].sort(mainLast)) {
      const earlier = files.get(file) ?? UNMERGED;
      const isMerged = await attempt(this.notify, `cdx left ${file} as it is, without the fleet's settings`, () => {
        if (content === undefined || !wanted.has(file)) {
          pass.withdraw(file, earlier);
          files.delete(file);
          return;
        }
        const holdsProfiles = file === MAIN_FILE && needsTables;
        files.set(file, { ...pass.merge(file, earlier), from: content, hash: this.hashOf(file), holdsProfiles });
      });
      if (!isMerged) files.set(file, { ...earlier, from: withoutKeyedEntry(earlier.from), hash: '' });
    }
    if (program !== before.program) pass.removeHostKeyFromBackups();
    const profile = profilesOf(config).find(([name]) => name === config.profile)?.[0];
    this.file.write(toSavedConfigState({ content, fleetHash, program, profile, files }));
    return [...files.values()].every(({ hash }) => hash !== '');
  }

  private needsTables({ holdsProfiles }: MergedFile): boolean {
    const version = this.host.codexVersion?.();
    return version === undefined ? holdsProfiles : codexLacks(version, 'profileFiles');
  }

  private state(): ConfigState {
    return restoreConfigState(this.file.read());
  }

  private mainText(): string {
    return readIfPresent(configTomlPath(this.codexHome))?.toString() ?? '';
  }

  private hashOf(file: string): string {
    return sha256(readIfPresent(join(this.codexHome, file)) ?? '');
  }
}
