import { createServerEnvironment, freePort, REPO_ROOT, Teardown } from '@codex-fleet/testing';
import { readFileSync } from 'node:fs';
import { get } from 'node:http';
import { BlockList } from 'node:net';
import { join } from 'node:path';
import { parse } from 'yaml';
import { Fleet } from '../../src/fleet';
import { TestProcess } from '../../src/process';

const teardown = new Teardown();
afterEach(teardown.run);

const inDocker = (name) => join(REPO_ROOT, 'docker', name);
const read = (name) => readFileSync(inDocker(name), 'utf8');
const run = (command, args, env = {}) =>
  new TestProcess(teardown, command, args, { env: { PATH: process.env.PATH, ...env } }).finished;

const lastStage = read('Dockerfile')
  .replaceAll('\\\n', '')
  .split(/^FROM /m)
  .at(-1);
const instruction = (name) => new RegExp(`^${name} (.*)`, 'm').exec(lastStage)[1];
const imageEnv = Object.fromEntries(
  instruction('ENV')
    .split(' ')
    .map((pair) => pair.split('=')),
);

const DOT_ENV = { FLEET_ADDRESS: 'fleet.test', MYSQL_PASSWORD: 'c0ffee' };
const { services, networks } = parse(read('compose.yaml').replace(/\$\{(\w+):\?.*?\}/g, (_all, name) => DOT_ENV[name]));
const { fleet, mysql, caddy } = services;
const caddyAddress = caddy.networks.proxy.ipv4_address;

it("starts on the image's and compose's variables, believes Caddy alone, and is healthy until it stops", async () => {
  const CADDY_HERE = '127.0.0.2';
  // The test's own port, folder and database stand in for the container's, and loopback for its network.
  const server = await Fleet.startOn(teardown, {
    ...imageEnv,
    ...DOT_ENV,
    ...fleet.environment,
    ...(await createServerEnvironment(teardown)),
    HOST: '127.0.0.1',
    PORT: String(await freePort()),
    TRUSTED_PROXIES: fleet.environment.TRUSTED_PROXIES.replace(caddyAddress, CADDY_HERE),
  });
  await server.process.printed(/Console: https:\/\/fleet\.test\/console\//);

  const headers = { 'x-mtls-fingerprint': 'a'.repeat(64) };
  const statusFrom = (localAddress) =>
    new Promise((resolve, reject) => {
      get(`${server.url}/admin/overview`, { localAddress, headers, agent: false }, (response) =>
        resolve(response.resume().statusCode),
      ).on('error', reject);
    });
  expect([await statusFrom(CADDY_HERE), await statusFrom('127.0.0.1')]).toEqual([200, 403]);

  const checkHealth = () => run('sh', ['-c', instruction('HEALTHCHECK').split(' CMD ')[1]], server.env);
  expect((await checkHealth()).code).toBe(0);
  await server.process.signal('SIGTERM');
  expect((await checkHealth()).code).toBe(1);
});

it('points each container at what the next one offers, and publishes only Caddy', () => {
  const { MYSQL_USER, MYSQL_PASSWORD, MYSQL_DATABASE } = mysql.environment;
  expect(fleet.environment.DATABASE_URL).toBe(`mysql://${MYSQL_USER}:${MYSQL_PASSWORD}@mysql:3306/${MYSQL_DATABASE}`);
  expect(caddy.environment.FLEET_UPSTREAM).toBe(`fleet:${imageEnv.PORT}`);
  expect(caddy.volumes).toContain(`./admins.pem:${caddy.environment.ADMIN_CLIENT_CA}:ro`);
  expect(fleet.volumes).toContain(`data:${imageEnv.DATA_DIR}`);
  expect(Object.keys(services).filter((name) => services[name].ports)).toEqual(['caddy']);
});

it("keeps Caddy's address out of the range that other containers are given", () => {
  const holdsCaddy = (cidr) => {
    const [network, bits] = cidr.split('/');
    const list = new BlockList();
    list.addSubnet(network, Number(bits));
    return list.check(caddyAddress);
  };
  const [{ subnet, ip_range }] = networks.proxy.ipam.config;
  expect([holdsCaddy(subnet), holdsCaddy(ip_range)]).toEqual([true, false]);
});

it('has a unit in which systemd finds nothing wrong', async () => {
  // A misspelt setting is only a warning. Those about the machine's other units do not count.
  const { code, stderr } = await run('systemd-analyze', ['verify', inDocker('codex-fleet.service')]);
  expect([code, stderr.split('\n').filter((line) => line.includes('codex-fleet'))]).toEqual([0, []]);
});

it('pins every image to one version', () => {
  const bases = [...read('Dockerfile').matchAll(/^FROM (\S+)/gm)].map(([, image]) => image);
  expect([...bases, mysql.image, caddy.image].filter((image) => !/:\d+\.\d+\.\d+\b/.test(image))).toEqual([]);
  expect(new Set(bases.map((image) => image.replace('-slim', ''))).size).toBe(1);
});

it("makes a user's working folder first, which the builder without BuildKit would make as root", () => {
  const asUser = read('Dockerfile')
    .split(/^FROM /m)
    .flatMap((stage) => [...stage.matchAll(/^USER [^]*^WORKDIR (.*)/gm)]);
  expect(asUser).toHaveLength(1);
  const [[steps, folder]] = asUser;
  expect(steps).toContain(`\nRUN mkdir ${folder}\n`);
});
