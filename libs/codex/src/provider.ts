import { objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { readLines } from '@codex-fleet/util/lines';

export const DEFAULT_PROVIDER = 'openai';

/** Enough for a rollout's first line, which holds the model's instructions. */
const MAX_HEADER_BYTES = 256 * 1024;

/** Whether Codex sends its login to a provider. `setting` reads a key of its entry in `model_providers`. */
export const providerUsesLogin = (id: string, setting: (key: string) => unknown): boolean =>
  id === DEFAULT_PROVIDER ||
  (setting('requires_openai_auth') === true && !setting('env_key') && !setting('experimental_bearer_token'));

/** The provider that a thread began with. The default one, if its rollout does not say. */
export function providerOfRollout(path: string): string {
  const [header] = readLines(path, 0, MAX_HEADER_BYTES);
  return textOf(objectOf(parseJsonObject(header?.bytes.toString() ?? '')?.payload).model_provider) ?? DEFAULT_PROVIDER;
}
