import { ephemeralGroupsOf } from './ephemeral-groups';

const spent = (events) => ({
  ...{ total: 11 * events, input: 10 * events, cached: 100 * events, output: events },
  ...{ cost: events, events, unpriced_events: 0 },
});
const key = (id, name, fields = {}) => ({
  ...{ id, name, ephemeral: true, state: 'active', uses: 0, hosts: 0, token_usage_month: spent(0) },
  ...fields,
});

it('adds up the keys of one name, and leads to the one that has hosts', () => {
  const replaced = key(1, 'ci', { state: 'revoked', uses: 40, hosts: 2, token_usage_month: spent(3) });
  expect(ephemeralGroupsOf([key(2, 'ci', { uses: 1, token_usage_month: spent(1) }), replaced])).toEqual([
    { name: 'ci', keyId: 1, hosts: 2, jobs: 41, month: { tokens: 444, cost: 4, events: 4, unpriced_events: 0 } },
  ]);
});

it('leaves out lasting keys, and ended ones with nothing to show', () => {
  const keys = [
    key(4, 'unused'),
    key(3, 'lasting', { ephemeral: false, hosts: 3, token_usage_month: null }),
    key(2, 'spent', { state: 'expired', token_usage_month: spent(1) }),
    key(1, 'old', { state: 'revoked', uses: 9 }),
  ];
  expect(ephemeralGroupsOf(keys).map(({ name }) => name)).toEqual(['unused', 'spent']);
});
