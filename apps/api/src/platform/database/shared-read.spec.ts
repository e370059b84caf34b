import { waitFor } from '@codex-fleet/testing';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { sharedRead } from './shared-read';

function heldReads() {
  const queries = [];
  const get = sharedRead((keys) => new Promise((answer, fail) => queries.push({ keys, answer, fail })));
  return { get, queries, settle: () => nextTurn().then(() => nextTurn()) };
}

it('answers those that came together with one query, and never a later one with it', async () => {
  const { get, queries, settle } = heldReads();
  const together = Promise.all([get('a'), get('b'), get('a')]);
  await settle();
  const later = get('a');
  await settle();
  expect(queries.map(({ keys }) => keys)).toEqual([['a', 'b']]);

  queries[0].answer(new Map([['a', 'old']]));
  expect(await together).toEqual(['old', undefined, 'old']);
  await settle();
  queries[1].answer(new Map([['a', 'new']]));
  expect(await later).toBe('new');
});

it('passes a failure on, which must not read as absent, and then goes on', async () => {
  const { get, queries, settle } = heldReads();
  const first = get('a');
  await settle();
  queries[0].fail(new Error('down'));
  await expect(first).rejects.toThrow('down');
  const second = get('a');
  await settle();
  queries[1].answer(new Map([['a', 1]]));
  expect(await second).toBe(1);
});

it('goes on past a query that is never answered', async () => {
  const { get, queries, settle } = heldReads();
  void get('a');
  await settle();
  const later = get('b');
  await waitFor('the next query', () => queries.length === 2);
  queries[1].answer(new Map([['b', 1]]));
  expect(await later).toBe(1);
});
