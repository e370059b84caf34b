import type { Codex } from '../codex/inspect-codex';
import type { Context } from '../runtime/context';

/** The Codex to run, with the profiles where it reads them. If there is none, the user has been told why. */
export async function requireCodex({ codexes, fleet, env, terminal }: Context): Promise<Codex | undefined> {
  const codex = await codexes.forLaunch(fleet.status);
  if (codex) {
    await fleet.documents.config.adaptProfilesToCodex();
    return codex;
  }
  const chosen = env.CDX_CODEX_BIN;
  terminal.error(
    chosen
      ? `CDX_CODEX_BIN is ${chosen}, which is not a program.`
      : 'There is no Codex here. Try: npm install -g @openai/codex',
  );
  return undefined;
}
