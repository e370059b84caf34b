import { CommandLine } from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';
import { modelOf, type Payer, payerOf, type QuotaStatus, quotaStatusOf } from '@codex-fleet/host';
import type { Context } from '../runtime/context';
import { readRunSetting } from './run-settings';

export const whoPays = (context: Context, line: CommandLine): Payer =>
  readRunSetting(context, line, payerOf) ?? 'login';

/** The quota as it stands for a run. `line` is all that Codex is given, the host's model included. */
export function quotaFor(context: Context, answer: SyncResponse, line: CommandLine): QuotaStatus {
  const doesModelMatter = Boolean(answer.chatgpt_usage.model_limits?.length);
  return quotaStatusOf(answer, context.env, doesModelMatter ? readRunSetting(context, line, modelOf) : undefined);
}

/** What `cdx` alone would come to, for the commands that start no Codex. */
export function defaultRun(context: Context, answer: SyncResponse): { payer: Payer; quota: QuotaStatus } {
  const model = context.env.CODEX_HOST_MODEL || context.fleet.status.model;
  const line = new CommandLine(model ? ['--model', model] : []);
  return { payer: whoPays(context, line), quota: quotaFor(context, answer, line) };
}
