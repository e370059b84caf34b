import { type Capability, codexLacks, OLDEST_SUPPORTED_CODEX } from './capabilities';
import { isAtLeast, isCodexVersion } from './version';

/** What a user notices of a Codex that lacks each. */
const WITHOUT: [Capability, string][] = [
  [
    'renewedToken',
    'It does not take up a renewed token, so on a host that gets the access token only, a session ends when its token does.',
  ],
  ['profileFiles', "The fleet's profiles work, but it does not read a <name>.config.toml of your own."],
];

/** What will not work on a version that is too old to be supported. Undefined for any other, or an unknown one. */
export function oldCodexWarning(version: string | null | undefined): string | undefined {
  if (!isCodexVersion(version) || isAtLeast(version, OLDEST_SUPPORTED_CODEX)) return undefined;
  return [
    `Codex ${version} is older than ${OLDEST_SUPPORTED_CODEX}, the oldest that is supported.`,
    ...WITHOUT.flatMap(([capability, consequence]) => (codexLacks(version, capability) ? consequence : [])),
  ].join(' ');
}
