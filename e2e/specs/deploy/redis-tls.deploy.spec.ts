import { Authority, createServerEnvironment, freePort, scratchDir, Teardown } from '@codex-fleet/testing';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { createServer } from 'node:tls';
import { codexFleet, Fleet } from '../../src/fleet';
import { TestProcess } from '../../src/process';

const teardown = new Teardown();
afterEach(teardown.run);

/** A real Redis behind a front that ends TLS, as a rented one has. */
async function startRentedRedis(identity) {
  const port = await freePort();
  const args = ['--bind', '127.0.0.1', '--port', port, '--save', '', '--requirepass', 'hunter2'];
  await new TestProcess(teardown, 'redis-server', args, { cwd: scratchDir(teardown) }).printed(/Ready to accept/);
  const names = [];
  const front = createServer({ cert: readFileSync(identity.cert), key: readFileSync(identity.key) }, (client) => {
    names.push(client.servername);
    const redis = connect(Number(port), '127.0.0.1');
    for (const end of [client, redis]) end.on('error', () => [client, redis].map((each) => each.destroy()));
    client.pipe(redis).pipe(client);
  });
  teardown.add(() => front.close());
  await once(front.listen(0, '127.0.0.1'), 'listening');
  return { names, port: front.address().port };
}

it.each([
  ['localhost', 'localhost'],
  // An address is no name.
  ['127.0.0.1', false],
])('reaches rediss:// at %s with the server name %s, in the server and in doctor', async (host, name) => {
  const authority = new Authority(teardown);
  const redis = await startRentedRedis(authority.issue('redis', 'DNS:localhost,IP:127.0.0.1'));
  const env = { ...(await createServerEnvironment(teardown)), REDIS_URL: `rediss://:hunter2@${host}:${redis.port}` };
  const fleet = await Fleet.startOn(teardown, { ...env, NODE_EXTRA_CA_CERTS: authority.cert });
  const doctor = async (variables) => (await codexFleet(teardown, variables, 'doctor').finished).stdout;

  expect(await doctor(fleet.env)).toContain('Redis answers.');
  expect([redis.names.length > 1, ...new Set(redis.names)]).toEqual([true, name]);
  expect(await doctor({ ...fleet.env, NODE_EXTRA_CA_CERTS: undefined })).toMatch(/Redis does not answer.*certificate/);
});
