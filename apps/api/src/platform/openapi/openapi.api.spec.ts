import { Teardown } from '@codex-fleet/testing';
import { startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterAll(teardown.run);

let api, text, document, operations;
beforeAll(async () => {
  api = await startApi(teardown);
  ({ text } = await api.anonymous('GET /docs/openapi.json'));
  document = JSON.parse(text);
  operations = Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ route: `${method.toUpperCase()} ${path}`, ...operation })),
  );
});

it('gives every route a summary, and its path parameters', () => {
  expect(operations.length).toBeGreaterThan(70);
  expect(operations.filter(({ summary }) => !summary).map(({ route }) => route)).toEqual([]);
  const undeclared = operations.filter(({ route, parameters }) =>
    [...route.matchAll(/\{(\w+)\}/g)].some(
      ([, name]) => !parameters.some((each) => each.name === name && each.in === 'path'),
    ),
  );
  expect(undeclared.map(({ route }) => route)).toEqual([]);
});

it('describes every answer that is in the envelope, with schemas that exist', () => {
  expect(
    operations
      .filter(({ responses }) => !responses[200].content)
      .map(({ route }) => route)
      .sort(),
  ).toEqual([
    'GET /admin/usage/export',
    'GET /install/{token}',
    'GET /join',
    'GET /link',
    'GET /mcp',
    'GET /metrics',
    'GET /wrapper/download',
    'HEAD /install/{token}',
    'POST /mcp',
  ]);
  const referenced = [...text.matchAll(/"\$ref":"#\/components\/schemas\/([^"]+)"/g)].map(([, name]) =>
    decodeURIComponent(name),
  );
  expect(referenced.filter((name) => !document.components.schemas[name])).toEqual([]);
});

it('describes input from the rules that validate it, and access from the guards', () => {
  expect(document.components.schemas.QuotaModeDto).toMatchObject({
    required: ['hard_fail'],
    properties: { hard_fail: { type: 'boolean' }, limit_percent: { type: 'integer' } },
  });
  const securityOf = (route) => operations.find((each) => each.route === route).security;
  expect(['POST /auth', 'GET /admin/hosts', 'GET /versions'].map(securityOf)).toEqual([
    [{ hostKey: [] }],
    [{ adminToken: [] }],
    undefined,
  ]);
});

it('requires no field that a read route does not send', async () => {
  // Those two need the runner.
  const reads = operations.filter(
    ({ route, responses }) =>
      /^GET \/admin(?!\/login\/device|\/chatgpt\/account)[^{]*$/.test(route) && responses[200].content,
  );
  for (const { route, responses } of reads) {
    const name = responses[200].content['application/json'].schema.properties.data.$ref.split('/').at(-1);
    const { data } = await api.admin(route);
    expect([route, Object.keys(data)]).toEqual([
      route,
      expect.arrayContaining(document.components.schemas[name].required ?? ['status']),
    ]);
  }
});
