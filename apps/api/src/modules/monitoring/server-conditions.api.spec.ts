import { Authority, FakeService, Teardown } from '@codex-fleet/testing';
import { daysAhead, minutesAhead, startApi, startApiOn } from '../../../test/start-api';
import * as dataDir from '../../platform/config/data-dir';

jest.mock('../../platform/config/data-dir', () => ({
  ...jest.requireActual('../../platform/config/data-dir'),
  freeMegabytes: jest.fn(),
}));

const teardown = new Teardown();
afterEach(teardown.run);

it('tells of a disk that is nearly full, of a certificate that runs out, and of the recovery', async () => {
  const receiver = await FakeService.start(teardown, { body: 'ok' });
  const plain = await startApi(teardown);
  await plain.post('/admin/webhooks', { url: receiver.url });
  await plain.stop();
  // It lasts 30 days.
  const { cert, key } = new Authority(teardown).issue('fleet', 'IP:127.0.0.1');
  const api = await startApiOn(teardown, { ...plain.env, TLS_CERT: cert, TLS_KEY: key });
  const alertsWith = async (freeMb) => {
    dataDir.freeMegabytes.mockReturnValue(freeMb);
    minutesAhead(teardown, 1);
    await api.tick();
    await api.settle();
    return receiver.requests.splice(0).map(({ body }) => JSON.parse(body));
  };

  expect(await alertsWith(100)).toEqual([]);
  expect(await alertsWith(99)).toMatchObject([{ event: 'server.at_risk', details: { free_mb: 99 } }]);
  expect(await alertsWith(500)).toMatchObject([{ event: 'server.recovered' }]);
  daysAhead(teardown, 17);
  expect(await alertsWith(500)).toMatchObject([
    { event: 'server.at_risk', message: expect.stringContaining('expires on') },
  ]);
});
