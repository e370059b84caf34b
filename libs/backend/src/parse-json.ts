import { decodeText } from '@codex-fleet/util/decode-text';
import { ApiError } from './api-error';

export const MAX_JSON_DEPTH = 64;

/** Counted before parsing, since deep nesting costs far more memory than its text and overflows recursion. */
export function nestsTooDeeply(json: string): boolean {
  let depth = 0;
  let inString = false;
  for (let index = 0; index < json.length; index++) {
    const character = json[index];
    if (character === '"') inString = !inString;
    else if (inString) index += character === '\\' ? 1 : 0;
    else if (character === '}' || character === ']') depth--;
    else if ((character === '{' || character === '[') && ++depth > MAX_JSON_DEPTH) return true;
  }
  return false;
}

/** Parses JSON from a caller. Blank text is `{}`. */
export function parseJson(source: Buffer | string): unknown {
  try {
    const text = (typeof source === 'string' ? source : decodeText(source)).trim();
    if (!nestsTooDeeply(text)) return JSON.parse(text || '{}');
  } catch {
    throw new ApiError(400, 'Invalid JSON payload');
  }
  throw new ApiError(400, `Invalid JSON payload: nested more than ${MAX_JSON_DEPTH} levels deep`);
}
