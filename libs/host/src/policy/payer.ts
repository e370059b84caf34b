import {
  authJsonPath,
  bearerTokenOf,
  DEFAULT_PROVIDER,
  listSessions,
  parseAuthJson,
  providerOfRollout,
  providerUsesLogin,
  rolloutFinder,
} from '@codex-fleet/codex';
import { textOf } from '@codex-fleet/util/json';
import { readIfPresent } from '../machine/files';
import { type Run, RunConfig } from './run-config';

/**
 * `login`: the account that Codex is signed in to. `key`: CODEX_API_KEY. `token`: CODEX_ACCESS_TOKEN.
 * `nobody`: the command calls no model.
 */
export type Payer = 'login' | 'key' | 'token' | 'provider' | 'nobody';

const THREAD_ID = /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

function configuredProvider({ line }: Run, config: RunConfig): string {
  if (!line.has('--oss')) return textOf(config.get('model_provider')) ?? DEFAULT_PROVIDER;
  // With neither, Codex asks which local one to use.
  return line.valuesOf('--local-provider').at(-1) ?? textOf(config.get('oss_provider')) ?? 'oss';
}

function sendsLogin(run: Run): boolean {
  const { line, codexHome } = run;
  const config = new RunConfig(run);
  const usesLogin = (id: string) =>
    providerUsesLogin(id, (key) => config.get('model_providers', id, key), run.codexVersion);
  const configured = configuredProvider(run, config);
  if (line.command !== 'resume') return usesLogin(configured);

  // The TUI resumes a thread with the provider that it had. With no id, it may be any thread.
  const id = line.args.find((arg) => THREAD_ID.test(arg));
  if (!id)
    return usesLogin(configured) || listSessions(codexHome).some(({ path }) => usesLogin(providerOfRollout(path)));
  const rollout = rolloutFinder(codexHome)(id);
  const isOverridden = line.has('-p', '--profile', '--oss') || config.fromFlags('model_provider') !== undefined;
  return !rollout || usesLogin(providerOfRollout(rollout)) || (isOverridden && usesLogin(configured));
}

/** Every command prefers CODEX_ACCESS_TOKEN to auth.json, which matters unless the two are the same. */
function hasOwnToken({ env, codexHome }: Run): boolean {
  const token = env.CODEX_ACCESS_TOKEN?.trim();
  return !!token && token !== bearerTokenOf(parseAuthJson(readIfPresent(authJsonPath(codexHome)) ?? '') ?? {});
}

/** Who pays for a run. In doubt it is the login. */
export function payerOf(run: Run): Payer {
  const { line, env } = run;
  if (!line.mayCallAModel) return 'nobody';
  if (line.runsElsewhere) return 'login';
  if (!sendsLogin(run)) return 'provider';
  // The TUI and the app-server ignore this variable, and every command ignores OPENAI_API_KEY.
  if (line.isBatch && env.CODEX_API_KEY?.trim()) return 'key';
  return hasOwnToken(run) ? 'token' : 'login';
}

/** The model that a run starts with. Undefined if Codex chooses it, or if it cannot be told. */
export function modelOf(run: Run): string | undefined {
  const { line } = run;
  if (line.runsElsewhere) return undefined;
  const config = new RunConfig(run);
  const isReview = line.isBatch && line.args.includes('review');
  const forReviews = isReview ? config.withProject('review_model') : undefined;
  if (forReviews !== undefined) return textOf(forReviews);
  const flagged = line.valuesOf('-m', '--model').at(-1);
  return flagged ?? textOf(line.command === 'resume' ? config.fromFlags('model') : config.withProject('model'));
}
