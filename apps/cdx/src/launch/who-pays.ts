import { CommandLine } from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';
import { modelOf, type Payer, payerOf, type QuotaStanding, quotaStandingOf } from '@codex-fleet/host';
import type { Context } from '../runtime/context';
import { askAbout } from './run-settings';

export const whoPays = (context: Context, line: CommandLine): Payer => askAbout(context, line, payerOf) ?? 'login';

/** The quota as it stands for a run. `line` is all that Codex is given, the host's model included. */
export function quotaFor(context: Context, answer: SyncResponse, line: CommandLine): QuotaStanding {
  const doesModelMatter = Boolean(answer.chatgpt_usage.model_limits?.length);
  return quotaStandingOf(answer, context.env, doesModelMatter ? askAbout(context, line, modelOf) : undefined);
}

/** What `cdx` alone would come to, for the commands that start no Codex. */
export function usualRun(context: Context, answer: SyncResponse): { payer: Payer; quota: QuotaStanding } {
  const model = context.env.CODEX_HOST_MODEL || context.fleet.standing.model;
  const line = new CommandLine(model ? ['--model', model] : []);
  return { payer: whoPays(context, line), quota: quotaFor(context, answer, line) };
}
