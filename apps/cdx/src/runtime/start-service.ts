import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import type { Context } from './context';
import type { Starter } from './service-record';

export const STARTER_VARIABLE = 'CDX_SERVICE_STARTER';
/** Paths and switches, which a unit may show, and which the launcher or Node need before cdx runs. */
const PASSED_ON = [
  ...['HOME', 'PATH', 'XDG_DATA_HOME', 'CDX_CODEX_BIN', 'CODEX_SYNC_ALLOW_INSECURE'],
  ...['CDX_CA_FILE', 'CODEX_CA_CERTIFICATE', 'SSL_CERT_FILE', 'NODE_EXTRA_CA_CERTS'],
];

/** Nothing else of a terminal's environment should live on in the background. */
export function serviceEnvironment({ env, codexHome }: Context, starter: Starter): Record<string, string> {
  const passed = PASSED_ON.flatMap((name): [string, string][] => {
    const value = env[name];
    // It runs in another folder.
    return value ? [[name, name !== 'PATH' && value.includes('/') ? resolve(value) : value]] : [];
  });
  return { ...Object.fromEntries(passed), CODEX_HOME: resolve(codexHome), [STARTER_VARIABLE]: starter };
}

/** For a machine with no service manager. If one runs already, the new one ends by itself. */
export function startDetached(context: Context): void {
  const env = serviceEnvironment(context, 'launch');
  spawn(process.execPath, ['--', context.self, 'service', 'run'], { detached: true, stdio: 'ignore', cwd: '/', env })
    .on('error', (error) => context.terminal.error(`The service did not start: ${error.message}.`))
    .unref();
}
