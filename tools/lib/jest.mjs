import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { localBin, ROOT } from './shell.mjs';

/**
 * Resolves to whether the tests passed.
 * @param {string[]} args
 * @param {NodeJS.ProcessEnv} env
 */
export async function jest(args, env) {
  const child = spawn(localBin('jest'), args, { cwd: ROOT, env: { ...process.env, ...env }, stdio: 'inherit' });
  // Outlive Jest on a signal, to clean up afterwards.
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) process.on(signal, () => child.kill(signal));
  const [code] = await once(child, 'exit');
  return code === 0;
}
