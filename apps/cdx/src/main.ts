import { codexHomeOf } from '@codex-fleet/codex';
import type { WrapperSettings } from '@codex-fleet/contracts';
import { findCodex, versionOfCodex } from './find-codex';
import { FleetSession } from './fleet-session';
import { endLike, type Ending, outlivingSignals, runCodex } from './run-codex';
import { messageOf, print, say } from './say';

async function launch(session: FleetSession, codex: string, args: string[]): Promise<Ending> {
  const verdict = await session.begin();
  if (verdict === 'denied') return { code: 1 };

  // A refreshed login may be the only one that still works, so an impatient Ctrl-C must not strand it here.
  const { ending, handedBack } = await outlivingSignals(async () => ({
    ending: await runCodex(codex, [...session.overrideArgs(), ...args]).catch((error: unknown) => {
      say(`Cannot start Codex: ${messageOf(error)}.`);
      return { code: 126 };
    }),
    handedBack: await session.handBackLogin(),
  }));
  if ((await session.reportUsage()) && handedBack && verdict !== 'failed') await session.reportUser();
  return ending;
}

async function syncOnly(session: FleetSession): Promise<Ending> {
  const verdict = await session.begin();
  if (verdict === 'denied' || verdict === 'failed') return { code: 1 };
  const handedBack = await session.handBackLogin();
  if (!(await session.reportUsage()) || !handedBack) return { code: 1 };
  await session.reportUser();
  if (verdict === 'synced') say('In sync with the fleet.');
  return { code: 0 };
}

async function run(settings: WrapperSettings): Promise<Ending> {
  const [, self = '', ...args] = process.argv;
  if (args[0] === '--wrapper-version' || args[0] === '-W') {
    print(`cdx wrapper ${PACKAGE_VERSION}`);
    return { code: 0 };
  }

  const codexHome = codexHomeOf(process.env);
  const codex = findCodex(process.env, self);
  const session = new FleetSession(settings, codexHome, codex && versionOfCodex(codex, codexHome));
  if (args[0] === 'sync') return syncOnly(session);
  if (codex) return launch(session, codex, args);

  const chosen = process.env.CDX_CODEX_BIN;
  say(
    chosen
      ? `CDX_CODEX_BIN is ${chosen}, which is not a program.`
      : 'Codex is not on PATH. Install it with: npm install -g @openai/codex',
  );
  return { code: 127 };
}

/** The server appends the call to this, with one host's settings, when it bakes the file. */
export function main(settings: WrapperSettings): void {
  run(settings).then(endLike, (error: unknown) => {
    say(`${messageOf(error)}.`);
    process.exit(1);
  });
}
