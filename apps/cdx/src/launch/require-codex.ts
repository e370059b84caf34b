import type { Codex } from '../codex/inspect-codex';
import type { Context } from '../runtime/context';

export const whyNoCodex = ({ CDX_CODEX_BIN }: NodeJS.ProcessEnv, remedy = 'To install it, run: cdx sync'): string =>
  CDX_CODEX_BIN
    ? `CDX_CODEX_BIN is ${CDX_CODEX_BIN}, which is not a program, or only starts cdx. Correct it, or unset it.`
    : `Codex is not installed here. ${remedy}`;

/** The Codex to run, with the profiles where it reads them. If there is none, the user has been told why. */
export async function requireCodex({ codexes, fleet, env, terminal }: Context): Promise<Codex | undefined> {
  const codex = await codexes.forLaunch(fleet.status);
  if (codex) {
    await fleet.documents.config.adaptProfilesToCodex();
    return codex;
  }
  terminal.error(whyNoCodex(env, 'You can install it yourself with: npm install -g @openai/codex'));
  return undefined;
}
