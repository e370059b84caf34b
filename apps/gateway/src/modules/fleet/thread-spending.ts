import { DEFAULT_PROVIDER, providerUsesLogin } from '@codex-fleet/codex';
import { objectOf } from '@codex-fleet/util/json';
import type { Call } from '../../platform/codex/codex';
import type { Spending } from './turn-check';

/** Asks Codex for a thread's provider and model. */
export async function spendingOf(call: Call, threadId: string): Promise<Spending> {
  const { modelProvider: id, model } = (await call('thread/read', { threadId })).thread;
  const config = id === DEFAULT_PROVIDER ? {} : (await call('config/read', {})).config;
  const entry = objectOf(objectOf(objectOf(config).model_providers)[id]);
  return { usesLogin: providerUsesLogin(id, (key) => entry[key]), model: model ?? undefined };
}
