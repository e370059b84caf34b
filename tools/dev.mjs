// `npm run dev`: the console with hot reload, in front of a server that restarts on every change.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { ROOT, script } from './lib/shell.mjs';
import { ensureInstalled } from './lib/workspace.mjs';

const API_PORT = process.env.PORT ?? '8489';

/**
 * Runs the server. Calling the result starts it, or starts it again.
 * @param {string} publicUrl
 */
function serverRunner(publicUrl) {
  // Its own data, so that an experiment cannot touch a real fleet on this machine.
  const env = { DATA_DIR: join(ROOT, '.data'), PUBLIC_BASE_URL: publicUrl, ...process.env, PORT: API_PORT };
  const args = ['--enable-source-maps', join(ROOT, 'bin', 'codex-fleet.mjs'), 'serve', '--login-link'];
  /** @type {import('node:child_process').ChildProcess | undefined} */
  let server;
  let restarted = Promise.resolve();
  process.on('exit', () => server?.kill());

  return () => {
    restarted = restarted.then(async () => {
      if (server?.kill()) await once(server, 'exit');
      server = spawn(process.execPath, args, { env, stdio: 'inherit' });
    });
  };
}

async function startConsole() {
  const { createServer } = await import('vite');
  const vite = await createServer({
    root: join(ROOT, 'apps', 'console'),
    server: { host: '127.0.0.1', proxy: { '^(?!/console/)': `http://127.0.0.1:${API_PORT}` } },
  });
  await vite.listen();
  return new URL(vite.resolvedUrls?.local[0] ?? '').origin;
}

await script(async () => {
  await ensureInstalled();
  const { writeOpenApiFacts } = await import('./lib/openapi-facts.mjs');
  writeOpenApiFacts('api');
  const { context } = await import('esbuild');
  const { BUNDLES } = await import('./lib/bundles.mjs');
  const restart = serverRunner(await startConsole());
  for (const signal of /** @type {const} */ (['SIGINT', 'SIGTERM'])) process.on(signal, () => process.exit());

  const unbuilt = new Set(Object.keys(BUNDLES));
  for (const [name, bundle] of Object.entries(BUNDLES)) {
    /** @type {import('esbuild').Plugin} */
    const restarter = {
      name: 'restart',
      setup: (build) =>
        build.onEnd(({ errors }) => {
          if (errors.length > 0) return;
          unbuilt.delete(name);
          if (unbuilt.size === 0) restart();
        }),
    };
    const plugins = [...('plugins' in bundle ? bundle.plugins : []), restarter];
    await (await context({ ...bundle, plugins })).watch();
  }
});
