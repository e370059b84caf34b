import { personalTokenOf } from '@codex-fleet/codex';
import type { SyncResponse } from '@codex-fleet/contracts';
import { isUnencrypted } from '@codex-fleet/host';
import { duration } from '@codex-fleet/util/duration';
import { sha256 } from '@codex-fleet/util/sha256';
import { readFileSync } from 'node:fs';
import { reasonFor, remedyFor } from '../../launch/remedies';
import { defaultRun } from '../../launch/who-pays';
import type { Context } from '../../runtime/context';
import { type Finding, note, ok, problem } from './finding';

const MAX_SKEW_SECONDS = 120;
const SIGN_IN = 'Sign in from the console, or with cdx login on a trusted host.';

function* aboutTheAnswer(context: Context, answer: SyncResponse): Generator<Finding> {
  const { env, self, settings, fleet } = context;
  const { payer, quota } = defaultRun(context, answer);
  const { login, host, versions, server_time } = answer;
  yield ok(`The fleet at ${settings.baseUrl} knows this host as ${host.fqdn}.`);

  if (login.state === 'missing' || login.state === 'dead')
    yield (payer === 'login' ? problem : note)(String(login.message), SIGN_IN);
  else if (login.message) yield note(login.message, 'The console shows more. Codex works until the token expires.');
  else yield ok("The fleet's login is good.");
  if (host.credential_mode === 'shared' && !personalTokenOf(login.auth ?? fleet.login.read().auth ?? {}))
    yield note(
      'This host gets the whole login, refresh token included, so plain codex here could sign the whole fleet out.',
      "Ask an admin to give this host the access token only. That needs the server's runner, which refreshes the login.",
    );

  const skew = Math.abs(Date.now() - Date.parse(server_time)) / 1000;
  if (skew > MAX_SKEW_SECONDS)
    yield problem(
      `This machine's clock and the server's differ by ${duration(skew)}.`,
      'Turn on time synchronisation on both.',
    );

  if (payer === 'provider')
    yield ok("Another provider pays here, so Codex needs neither the fleet's login nor its quota.");
  else if (payer === 'token')
    yield note(
      "CODEX_ACCESS_TOKEN is set, so that token's account pays here, and not the fleet's login.",
      'Unset it to use the login.',
    );
  else if (quota.remedy) yield problem(String(quota.message), quota.remedy);
  else if (quota.message) yield note(quota.message, 'Codex still starts. cdx status shows when the quota resets.');
  if (payer !== 'provider' && env.CODEX_API_KEY?.trim())
    yield note(
      "CODEX_API_KEY is set, so that key pays for cdx exec and cdx review, and not the fleet's login.",
      'Unset it to use the login.',
    );
  if (versions.wrapper_sha256 !== sha256(readFileSync(self)))
    yield note('The fleet has an update for cdx.', 'Run cdx --update.');
}

export async function fleetFindings(context: Context): Promise<Finding[]> {
  const { settings, network, fleet } = context;

  const findings = await fleet.fetchStatus().then(
    (answer) => [...aboutTheAnswer(context, answer)],
    (error: unknown) => [problem(`${reasonFor(error)}.`, remedyFor(error))],
  );
  if (isUnencrypted(new URL(settings.baseUrl)))
    findings.push(note('The fleet is reached over plain HTTP.', 'Use HTTPS, unless the network itself is encrypted.'));
  if (network.skipTlsChecks)
    findings.push(
      note(
        "The fleet's certificate is not checked.",
        `Set CDX_CA_FILE to the certificate of the authority that signed it, and ${settings.skipsTlsChecks ? 'have an admin turn the check on in the console' : 'unset CODEX_SYNC_ALLOW_INSECURE'}.`,
      ),
    );
  return findings;
}
