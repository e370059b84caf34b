import { bareVersion, type TiersByModel, tiersInCatalog } from '@codex-fleet/codex';
import { StateFile } from '@codex-fleet/host';
import { objectOf, textOf } from '@codex-fleet/util/json';
import { spawnSync } from 'node:child_process';
import { realpathSync, statSync } from 'node:fs';
import { print } from '../process/terminal';

export interface Codex {
  path: string;
  /** Undefined if it would not say. */
  version: string | undefined;
  /** The folder of one that cdx has installed. */
  folder?: string;
}

/** Set for whatever cdx asks about itself, which may be a script that starts cdx. */
const PROBE_VARIABLE = 'CDX_PROBING_CODEX';
const NOT_CODEX = 'This is cdx, and not Codex.';

/** Whether another cdx has started this one in the belief that it is Codex. If so, that one has been told. */
export function answerIfTakenForCodex(): boolean {
  const isTaken = process.env[PROBE_VARIABLE] !== undefined;
  if (isTaken) print(NOT_CODEX);
  return isTaken;
}

/** Empty if Codex refuses, and undefined if it did not get to answer, which is not worth remembering. */
function outputOf(codex: string, ...args: string[]): string | undefined {
  const { stdout, status } = spawnSync(codex, args, {
    stdio: ['ignore', 'pipe', 'ignore'],
    env: { ...process.env, [PROBE_VARIABLE]: '1' },
    encoding: 'utf8',
    timeout: 10_000,
    maxBuffer: 64 * 2 ** 20,
  });
  if (status === null) return undefined;
  return status === 0 ? stdout : '';
}

const versionIn = (output = ''): string | undefined => /^\d\S*/.exec(bareVersion(output))?.[0];

export const askVersion = (codex: string): string | undefined => versionIn(outputOf(codex, '--version'));

/** Asks each build of Codex each thing once, since starting it costs more than all the rest of a launch. */
export class CodexInspector {
  private readonly cache: StateFile;

  constructor(codexHome: string) {
    this.cache = new StateFile(codexHome, 'codex-builds');
  }

  /** Undefined if the program only starts cdx. */
  identify(path: string): Codex | undefined {
    const output = textOf(this.remember(path, 'versionOutput', () => outputOf(path, '--version')?.slice(-1000)));
    return output?.includes(NOT_CODEX) ? undefined : { path, version: versionIn(output) };
  }

  hasNoDaemonFlag(codex: string): boolean {
    return this.remember(codex, 'noDaemon', () => outputOf(codex, '--help')?.includes('--no-daemon')) === true;
  }

  /** From the catalog that this build comes with. */
  tiersOf(codex: string): TiersByModel {
    const ask = () => {
      const catalog = outputOf(codex, 'debug', 'models', '--bundled');
      return catalog === undefined ? undefined : tiersInCatalog(catalog);
    };
    return Object.fromEntries(
      Object.entries(objectOf(this.remember(codex, 'tiers', ask))).map(([model, tiers]) => [
        model,
        Array.isArray(tiers) ? tiers.map(String) : [],
      ]),
    );
  }

  private remember(codex: string, question: string, ask: () => unknown): unknown {
    // npm gives every file it installs the same modification time, so the time of change is used.
    const build = `${realpathSync(codex)} ${statSync(codex).ctimeMs}`;
    const builds = this.cache.read();
    const known = objectOf(builds[build]);
    if (question in known) return known[question];

    const answer = ask();
    try {
      this.cache.write({
        ...Object.fromEntries(Object.entries(builds).slice(-4)),
        [build]: { ...known, [question]: answer },
      });
    } catch {
      // It is asked again next time.
    }
    return answer;
  }
}
