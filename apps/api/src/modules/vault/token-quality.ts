const LENGTH_FLOOR = 8;
const MIN_DISTINCT_BYTES = 6;
const PLACEHOLDERS = ['token', 'newer-token', 'placeholder', 'changeme', 'dummy', 'test', 'example', 'example-token'];

/** Why this cannot be a real token, if it cannot. A made-up one must not replace the fleet's login. */
export function tokenProblem(token: string, minLength: number): string | undefined {
  const bytes = Buffer.from(token);
  const needed = Math.max(LENGTH_FLOOR, minLength);
  if (/\s/.test(token)) return 'must not contain whitespace';
  if (PLACEHOLDERS.includes(token.toLowerCase())) return 'is a placeholder';
  if (bytes.length < needed) return `must be at least ${needed} characters long`;
  if (new Set(bytes).size < MIN_DISTINCT_BYTES) return 'repeats too few characters to be real';
  return undefined;
}
