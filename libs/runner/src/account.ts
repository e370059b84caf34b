import { accessOnlyCopy, type AppServer, AppServerError, type AuthJson } from '@codex-fleet/codex';
import type {
  AccountResponse,
  CatalogueModel,
  NudgeReason,
  NudgeResponse,
  RedeemResetResponse,
} from '@codex-fleet/contracts';
import { type JsonObject, objectOf, textOf } from '@codex-fleet/util/json';
import type { PrivateCodex } from './private-codex';

const SECONDS = 20;
const OUTCOMES = {
  reset: 'reset',
  alreadyRedeemed: 'already_redeemed',
  nothingToReset: 'nothing_to_reset',
  noCredit: 'no_credit',
} as const;

const numberOf = (value: unknown): number | null => (typeof value === 'number' ? value : null);
const objectsOf = (value: unknown): JsonObject[] => (Array.isArray(value) ? value.map(objectOf) : []);

/** Codex is not given the refresh token. */
function ask<Result>(
  codex: PrivateCodex,
  auth: AuthJson | undefined,
  work: (server: AppServer) => Promise<Result>,
): Promise<Result> {
  const task = { auth: auth && accessOnlyCopy(auth), seconds: SECONDS };
  return codex.inTemporaryHome((home) => codex.talk(home, task, ({ server }) => work(server)));
}

/** The catalogue that this Codex was built with. */
export async function listModels(codex: PrivateCodex): Promise<CatalogueModel[]> {
  const { data } = await ask(codex, undefined, (server) => server.request('model/list', { limit: 1000 }));
  return objectsOf(data).map((model) => ({
    id: String(model.model),
    name: textOf(model.displayName) ?? String(model.model),
    is_default: model.isDefault === true,
    efforts: objectsOf(model.supportedReasoningEfforts).flatMap(({ reasoningEffort }) => textOf(reasoningEffort) ?? []),
  }));
}

export async function readAccount(codex: PrivateCodex, auth: AuthJson): Promise<Omit<AccountResponse, 'fetched_at'>> {
  const [usage, limits] = await ask(codex, auth, (server) =>
    Promise.all([server.request('account/usage/read'), server.request('account/rateLimits/read')]),
  );
  const { lifetimeTokens, peakDailyTokens } = objectOf(usage.summary);
  return {
    lifetime_tokens: numberOf(lifetimeTokens),
    peak_daily_tokens: numberOf(peakDailyTokens),
    daily_tokens: objectsOf(usage.dailyUsageBuckets).flatMap(({ startDate, tokens }) => {
      const date = /^\d{4}-\d\d-\d\d/.exec(textOf(startDate) ?? '')?.[0];
      return date ? { date, tokens: numberOf(tokens) ?? 0 } : [];
    }),
    resets_available: numberOf(objectOf(limits.rateLimitResetCredits).availableCount),
  };
}

export async function redeemReset(
  codex: PrivateCodex,
  auth: AuthJson,
  idempotencyKey: string,
): Promise<RedeemResetResponse> {
  const answer = await ask(codex, auth, (server) =>
    server.request('account/rateLimitResetCredit/consume', { idempotencyKey }),
  );
  const outcome = Object.entries(OUTCOMES).find(([name]) => name === answer.outcome)?.[1];
  if (!outcome) throw new AppServerError('Codex did not say what came of it');
  return { outcome };
}

export async function nudgeOwner(codex: PrivateCodex, auth: AuthJson, creditType: NudgeReason): Promise<NudgeResponse> {
  const { status } = await ask(codex, auth, (server) =>
    server.request('account/sendAddCreditsNudgeEmail', { creditType }),
  );
  return { status: status === 'sent' ? 'sent' : 'cooldown_active' };
}
