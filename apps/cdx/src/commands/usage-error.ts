/** The command line is wrong. */
export class UsageError extends Error {}

/** Returns which of the allowed flags are given. */
export function flagsOf<Flag extends string>(command: string, args: string[], ...allowed: Flag[]): Set<Flag> {
  const unknown = args.find((arg) => !allowed.some((flag) => flag === arg));
  const usage = ['cdx', command, ...allowed.map((flag) => `[${flag}]`)].join(' ');
  if (unknown !== undefined) throw new UsageError(`${JSON.stringify(unknown)} is not understood. Usage: ${usage}`);
  return new Set(allowed.filter((flag) => args.includes(flag)));
}
