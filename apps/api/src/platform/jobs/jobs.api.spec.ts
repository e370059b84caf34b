import { Teardown, waitFor } from '@codex-fleet/testing';
import { minutesAhead, startApi } from '../../../test/start-api';
import { JobsService } from './jobs.service';

const teardown = new Teardown();
afterEach(teardown.run);

it('lets one server at a time run a job, even when forced, until its lease runs out', async () => {
  const api = await startApi(teardown);
  const finishers = [];
  teardown.add(() => finishers.forEach((finish) => finish()));
  // Two definitions of one name share nothing but the database, as two servers do.
  const [first, second] = [1, 2].map(() =>
    api.app
      .get(JobsService)
      .define({ name: 'test', interval: 60_000, run: () => new Promise((resolve) => finishers.push(resolve)) }),
  );

  first.nudge();
  await waitFor('the first run', () => finishers.length === 1);
  expect([await second.runIfDue(), await second.runNow()]).toEqual([{ ran: false }, { ran: false }]);

  minutesAhead(teardown, 5);
  second.nudge();
  await waitFor('the second run', () => finishers.length === 2);
});

it('logs a job that throws, hides the cause from the caller, and goes on', async () => {
  const api = await startApi(teardown);
  const job = api.app
    .get(JobsService)
    .define({ name: 'test', interval: 60_000, run: () => Promise.reject(new Error('a bug')) });
  expect([await job.runNow(), await job.runIfDue()]).toEqual([
    { ran: true, error: 'Unexpected error' },
    { ran: false },
  ]);
  expect(api.logs.join('')).toContain('a bug');
});
