import { nestsTooDeeply } from '@codex-fleet/backend/parse-json';
import { isJsonObject } from '@codex-fleet/util/json';

const SECRET_NAME = /token|key|secret|passw|auth|credential|cookie/i;
const REMOVED = '[removed]';

/** Numbers stay, because counts of tokens have such names too. */
function scrub(value: unknown, isSecret: boolean): unknown {
  if (typeof value === 'string') return isSecret ? REMOVED : withoutSecrets(value);
  if (Array.isArray(value)) return value.map((item) => scrub(item, isSecret));
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, scrub(item, isSecret || SECRET_NAME.test(name))]),
  );
}

/** Our log is not encrypted, and nothing says that the old one holds no secret. What looks like JSON and is not cannot be checked. */
export function withoutSecrets(text: string): string {
  if (!/^\s*(\{|\[\s*["{[])/.test(text)) return text;
  try {
    return nestsTooDeeply(text) ? REMOVED : JSON.stringify(scrub(JSON.parse(text), false));
  } catch {
    return REMOVED;
  }
}
