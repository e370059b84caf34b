import { StartupError } from '@codex-fleet/backend/startup-error';
import { type DeviceLoginResponse, type LoginStatusResponse, nameOfLogin } from '@codex-fleet/contracts';
import { setTimeout as sleep } from 'node:timers/promises';
import { callAdmin } from './admin-api';

const POLL_MS = 1000;
const HELP = `Device codes must first be turned on in ChatGPT's security settings, or by your workspace's admin.
If you cannot do that, upload an auth.json or a personal access token in the console, or run cdx login on a trusted host.`;

/** Has the running server sign in, so the login is never anywhere else. */
export async function login(): Promise<void> {
  const before = await callAdmin<LoginStatusResponse>('GET /admin/login');
  const { id, verification_url, user_code } = await callAdmin<DeviceLoginResponse>('POST /admin/login/device');
  process.once('SIGINT', () => void callAdmin('DELETE /admin/login/device').catch(() => process.exit(130)));
  console.log(`Open ${verification_url} and enter this code within 15 minutes:\n\n  ${user_code}\n\n${HELP}\n`);
  if (before.login)
    console.log(
      `That replaces the fleet's login (${before.login.email ?? nameOfLogin(before.login)}). Ctrl-C cancels.`,
    );

  let latest: DeviceLoginResponse;
  do {
    await sleep(POLL_MS);
    latest = await callAdmin('GET /admin/login/device');
  } while (latest.id === id && latest.status === 'pending');

  if (latest.id !== id) throw new StartupError('Another sign-in has taken the place of this one.');
  if (latest.status !== 'signed_in')
    throw new StartupError(`The fleet was not signed in: ${latest.error ?? 'cancelled'}.`);
  const { login: now } = await callAdmin<LoginStatusResponse>('GET /admin/login');
  console.log(`The fleet is signed in${now?.email ? ` as ${now.email}` : ''}.`);
}
