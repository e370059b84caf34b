/** `codex-cli 0.72.0` and `rust-v0.72.0` both give `0.72.0`. */
export const bareVersion = (text: string): string => text.trim().replace(/^(?:codex-cli|codex|rust-)?\s*v?(?=\d)/i, '');

const RELEASE = /^(\d+\.\d+\.\d+)(-[\w.-]+)?$/;

export const isCodexVersion = (value: unknown): value is string =>
  typeof value === 'string' && value.length <= 64 && RELEASE.test(value);

// Not a numeric collation, whose tables take longer to load than a launch can spare.
const padded = (text: string): string => text.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
const byNumber = (a: string, b: string): number => Number(padded(a) > padded(b)) - Number(padded(a) < padded(b));

/** The highest of the texts that are Codex versions. A pre-release ranks below its release. */
export function highestVersion(versions: string[]): string | undefined {
  return versions
    .flatMap((text) => {
      const [, release, preRelease] = RELEASE.exec(text) ?? [];
      return release ? { text, release, preRelease } : [];
    })
    .sort(
      (a, b) =>
        byNumber(a.release, b.release) ||
        Number(!a.preRelease) - Number(!b.preRelease) ||
        byNumber(a.preRelease ?? '', b.preRelease ?? ''),
    )
    .at(-1)?.text;
}

/** False for a version that is unknown. */
export const isAtLeast = (version: string | undefined, least: string): boolean =>
  version !== undefined && highestVersion([least, version]) === version;
