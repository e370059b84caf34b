import { chatGptLogin, oddRequests, Teardown } from '@codex-fleet/testing';
import { startApi } from '../../../test/start-api';

const teardown = new Teardown();
afterEach(teardown.run);

/** These would shut the later requests out. */
const LOCKS_OUT = /^(POST \/admin\/api\/state|DELETE \/auth|DELETE \/admin\/hosts\/\d+\?)/;

it('answers no odd request on any route with a 500', async () => {
  const api = await startApi(teardown);
  await api.post('/admin/auth/upload', { auth: chatGptLogin() });
  const [caller, subject] = [await api.register(), await api.register()];
  const document = JSON.parse((await api.anonymous('GET /docs/openapi.json')).text);
  const requests = oddRequests(
    document,
    { id: String(subject.id), filename: 'a.md' },
    Number(process.env.ODD_REQUESTS ?? 12),
  );
  const inOrder = [
    ...requests.filter(({ route }) => !LOCKS_OUT.test(route)),
    ...requests.filter(({ route }) => LOCKS_OUT.test(route)),
  ];

  const statuses = [];
  for (const { route, body } of inOrder)
    statuses.push((await api.admin(route, body, { 'x-api-key': caller.key })).status);
  expect(
    inOrder.flatMap(({ route, body }, index) => (statuses[index] === 500 ? `${route} ${body}`.slice(0, 300) : [])),
  ).toEqual([]);
  expect(statuses.filter((status) => status === 200).length).toBeGreaterThan(statuses.length / 4);
}, 180_000);
