import { decodeText } from './decode-text';

export type JsonObject = Record<string, unknown>;

export const isJsonObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The value if it is an object, else an empty one. */
export const objectOf = (value: unknown): JsonObject => (isJsonObject(value) ? value : {});

/** The parser's own error is dropped on purpose: it quotes the text, which may hold a secret. */
export function parseJsonObject(text: string): JsonObject | undefined {
  try {
    const value: unknown = JSON.parse(text);
    return isJsonObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

/** The same, for a file however it was saved. */
export function parseJsonFile(source: Uint8Array | string): JsonObject | undefined {
  try {
    return parseJsonObject((typeof source === 'string' ? source : decodeText(source)).trim());
  } catch {
    return undefined;
  }
}

/** The trimmed text, unless the value is blank or not text. */
export const textOf = (value: unknown): string | undefined => (typeof value === 'string' && value.trim()) || undefined;
