import { Config } from '@codex-fleet/api/commands';
import { SERVER_VARIABLES } from './variables-help';

it('gives the defaults that the server really has', () => {
  const rows = SERVER_VARIABLES.matchAll(/^ {2}([A-Z_]+) .*\n +\(default: (\S+)\)$/gm);
  const { HOST, PORT, AUTH_RUNNER, LOG_LEVEL } = new Config({}).env;
  expect(Object.fromEntries([...rows].map(([, name, value]) => [name, value]))).toEqual({
    HOST,
    PORT: String(PORT),
    AUTH_RUNNER,
    LOG_LEVEL,
  });
});
