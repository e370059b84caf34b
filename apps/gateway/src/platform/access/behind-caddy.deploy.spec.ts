import { FleetApi, freePort, scratchDir, startRefusingProxy, Teardown, waitFor } from '@codex-fleet/testing';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { put, startAlone } from '../../../test/start-gateway';

const teardown = new Teardown();
afterEach(teardown.run);

/** It gives the gateway a loopback Host, as nginx does by default, so that header tells nothing. */
async function startCaddy(caddy, upstream) {
  const [home, port, proxy] = [scratchDir(teardown), await freePort(), await startRefusingProxy()];
  teardown.add(proxy.close);
  const config = join(home, 'Caddyfile');
  const site = `reverse_proxy ${new URL(upstream).host} {\nheader_up Host {upstream_hostport}\n}`;
  put(config, `{\nadmin off\nauto_https off\n}\nhttp://:${port} {\nbind 127.0.0.1\n${site}\n}\n`);
  const env = { ...proxy.env, PATH: process.env.PATH, HOME: home };
  const child = spawn(caddy, ['run', '--config', config], { env, stdio: 'ignore' });
  teardown.add(() => child.kill('SIGKILL') && once(child, 'exit'));
  const url = `http://127.0.0.1:${port}`;
  await waitFor('Caddy', () => fetch(`${url}/health`).catch(() => undefined));
  return url;
}

it.each([
  ["the system's Caddy", 'caddy'],
  ['the Caddy of compose.yaml', process.env.TEST_SHIPPED_CADDY],
])('asks for a token behind %s, even with WEBUI_OPEN', async (_name, caddy) => {
  const gateway = await startAlone(teardown, { env: { WEBUI_OPEN: '1' } });
  const proxied = new FleetApi(await startCaddy(caddy, gateway.url), gateway.token);
  const answers = [
    await gateway.http.anonymous('GET /memory'),
    await proxied.anonymous('GET /memory'),
    await proxied.anonymous('POST /shutdown'),
    // Asks the proxy to drop the headers that give it away.
    await proxied.anonymous('GET /memory', undefined, {
      connection: 'X-Forwarded-For, X-Forwarded-Host, X-Forwarded-Proto, Via',
    }),
    await proxied.admin('GET /memory'),
  ];
  expect(answers.map(({ status }) => status)).toEqual([200, 401, 401, 401, 200]);
});
