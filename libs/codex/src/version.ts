/** `codex-cli 0.72.0` and `rust-v0.72.0` both give `0.72.0`. */
export const bareVersion = (text: string): string => text.trim().replace(/^(?:codex-cli|codex|rust-)?\s*v?(?=\d)/i, '');

const RELEASE = /^(\d+\.\d+\.\d+)(-[\w.-]+)?$/;

export const isCodexVersion = (value: unknown): value is string =>
  typeof value === 'string' && value.length <= 64 && RELEASE.test(value);

const byNumber = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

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
