import { type JsonObject, objectOf, textOf } from '@codex-fleet/util/json';
import { PROFILE_NAME } from './profiles';

export interface MergedFile {
  /** The fleet's config that was merged into it, and the hash of the file after that. */
  from: string;
  hash: string;
  isTouched: boolean;
  /** Whether this is a config.toml that was given the fleet's profiles as tables. */
  holdsProfiles: boolean;
  /** As TOML. Absent if cdx 0.1.0 began the merging. */
  displaced?: string;
}

export const UNMERGED: MergedFile = { from: '', hash: '', isTouched: false, holdsProfiles: false, displaced: '' };

export interface ConfigState {
  /** The fleet's config as this host uses it. */
  content?: string;
  /** The hash of what the server sent, and the cdx that the entry of its memory server now runs. 0.1.0 kept neither. */
  fleetHash?: string;
  program?: string;
  /** The profile that the fleet's config selects, which a newer Codex takes only as `--profile`. */
  profile?: string;
  files: Map<string, MergedFile>;
}

const ifText = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

export function restoreConfigState(saved: JsonObject): ConfigState {
  const content = ifText(saved.content);
  const files = Object.entries(objectOf(saved.files))
    .filter(([file]) => PROFILE_NAME.test(file))
    .map(([file, facts]): [string, MergedFile] => {
      const { from = content, hash, isTouched, holdsProfiles, displaced } = objectOf(facts);
      return [
        file,
        {
          from: ifText(from) ?? '',
          hash: String(hash),
          isTouched: isTouched === true,
          holdsProfiles: holdsProfiles === true,
          displaced: ifText(displaced),
        },
      ];
    });
  const [fleetHash, program, profile] = [saved.fleetHash, saved.program, saved.profile].map(textOf);
  return { content, fleetHash, program, profile, files: new Map(files) };
}

/** Each profile has a file, so the config is not repeated for those that have it. */
export const toSavedConfigState = ({ files, ...state }: ConfigState): object => ({
  ...state,
  files: Object.fromEntries(
    [...files].map(([file, facts]) => [
      file,
      { ...facts, from: facts.from === state.content ? undefined : facts.from },
    ]),
  ),
});
