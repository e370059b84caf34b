import { isJsonObject, type JsonObject } from '@codex-fleet/util/json';

const REDACTED = '[redacted]';

/** Anything may be a secret under these, whatever it is called. */
const OPAQUE = /^(args|env|set|notify|query_params|responses_api_metadata|(?!env_)\w*headers)$/i;
const SECRET_NAME = /token|secret|passw|passphrase|credential|authorization|cookie|key/i;
/** These name a variable or a place, and hold no secret themselves. */
const POINTS_ELSEWHERE = /^env_key$|_env_var$|_store$|_scope$/;
/** In a URL's path, anything this long may be a key. */
const LONG_WORD = /[\w~%=+-]{20,}/g;

/** How Codex quotes a config value of the wrong type. */
const QUOTED_VALUE = /(?<=invalid (type|value): string )"(\\.|[^"\\])*"/g;

/** Takes out such values, and the user, the query and long words of the path of each URL. */
export const redactText = (text: string): string =>
  text
    .replace(QUOTED_VALUE, REDACTED)
    .replace(
      /(\b[a-z][\w+.-]{0,20}:\/\/)([^\s/"'`]*@)?([^\s/?#"'`]*)([^\s?#"'`]*)([?#][^\s"'`)]*)?/gi,
      (_url, scheme: string, user: string | undefined, host: string, path: string, query: string | undefined) =>
        `${scheme}${user ? `${REDACTED}@` : ''}${host}${path.replace(LONG_WORD, REDACTED)}${query ? `?${REDACTED}` : ''}`,
    );

function redact(value: unknown, key: string, isOpaque: boolean): unknown {
  if (Array.isArray(value)) return value.map((each) => redact(each, key, isOpaque));
  if (isJsonObject(value)) return redactConfig(value, isOpaque);
  if (typeof value !== 'string') return value;
  if (isOpaque || (SECRET_NAME.test(key) && !POINTS_ELSEWHERE.test(key))) return REDACTED;
  // A hook's command is a whole command line.
  return /command/i.test(key) ? value.replace(/\s[^]*/, ` ${REDACTED}`) : redactText(value);
}

/** The same shape, with every text that may be a secret replaced. */
export const redactConfig = (config: JsonObject, isOpaque = false): JsonObject =>
  Object.fromEntries(
    Object.entries(config).map(([key, value]) => [key, redact(value, key, isOpaque || OPAQUE.test(key))]),
  );
