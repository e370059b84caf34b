import { Teardown } from '@codex-fleet/testing';
import { codexFleet } from '../../src/fleet';

const teardown = new Teardown();
afterAll(teardown.run);

const helpOf = async (...args) => (await codexFleet(teardown, {}, ...args, '--help').finished).stdout;

it('names the port that each long-running command takes by default', async () => {
  const ports = [];
  for (const name of ['serve', 'runner', 'gateway'])
    ports.push(/ PORT .*\n +\(default: (\d+)\)/.exec(await helpOf(name))?.[1]);
  expect(ports).toEqual(['8488', '8489', '3000']);
});

it('says for every command which environment variables it goes by', async () => {
  const commands = [...(await helpOf()).split('Commands:')[1].matchAll(/^ {2}(?!help)([a-z-]+) /gm)].map(
    ([, name]) => name,
  );
  expect(commands).toEqual(expect.arrayContaining(['gateway', 'runner', 'backup']));
  for (const name of commands)
    expect([name, await helpOf(name)]).toEqual([name, expect.stringContaining('environment variables')]);
});
