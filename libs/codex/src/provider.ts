import { objectOf, parseJsonObject, textOf } from '@codex-fleet/util/json';
import { readLines } from '@codex-fleet/util/lines';
import { codexLacks } from './capabilities';

export const DEFAULT_PROVIDER = 'openai';

/** Enough for a rollout's first line, which holds the model's instructions. */
const MAX_HEADER_BYTES = 256 * 1024;

/** Codex's own entries for models that OpenAI does not bill. */
const BUILT_IN_PROVIDERS = ['oss', 'ollama', 'lmstudio', 'amazon-bedrock'];

/** Whether a provider's requests go out on Codex's login. `setting` reads a key of its entry in `model_providers`. */
export function providerUsesLogin(id: string, setting: (key: string) => unknown, codexVersion?: string): boolean {
  if (id === DEFAULT_PROVIDER) return true;
  const getsItUnasked = codexLacks(codexVersion, 'keylessProviders') && !BUILT_IN_PROVIDERS.includes(id);
  const hasOwnKey = () => ['env_key', 'experimental_bearer_token', 'auth'].some((key) => setting(key));
  return (getsItUnasked || setting('requires_openai_auth') === true) && !hasOwnKey();
}

/** The provider that a thread began with. The default one, if its rollout does not say. */
export function providerOfRollout(path: string): string {
  const [header] = readLines(path, 0, MAX_HEADER_BYTES);
  return textOf(objectOf(parseJsonObject(header?.bytes.toString() ?? '')?.payload).model_provider) ?? DEFAULT_PROVIDER;
}
