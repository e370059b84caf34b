import { chatGptLogin, PROPERTY_RUN, scratchDir, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { canOverwrite, shouldOffer } from './login-rules';
import { LoginSync } from './login-sync';

const teardown = new Teardown();
afterEach(teardown.run);

it('offers only a newer login of the same user, and drops only one that the fleet has superseded', () => {
  const facts = fc.record({ account: fc.constantFrom('a', 'b'), user: fc.constantFrom('u', 'v'), nanos: fc.nat(2) });
  const loginOf = ({ nanos, ...owner }) =>
    chatGptLogin({ ...owner, lastRefresh: `2025-01-01T00:00:00.00000000${nanos}Z` });
  fc.assert(
    fc.property(facts, facts, fc.constantFrom('fleet', 'donated', 'own'), (local, fleet, origin) => {
      const sameUser = local.account === fleet.account && local.user === fleet.user;
      expect(shouldOffer(loginOf(local), loginOf(fleet))).toBe(sameUser && local.nanos > fleet.nanos);
      const replaceable = { fleet: true, donated: sameUser, own: false }[origin];
      expect(canOverwrite(loginOf(local), loginOf(fleet), origin)).toBe(replaceable && local.nanos < fleet.nanos);
    }),
    PROPERTY_RUN,
  );
});

it('leaves a file alone that Codex refreshed while the fleet was answering', async () => {
  const home = scratchDir(teardown);
  const refreshed = JSON.stringify(chatGptLogin());
  const auth = async () => {
    writeFileSync(join(home, 'auth.json'), refreshed);
    return { status: 'outdated', auth: chatGptLogin(), host: { secure: true } };
  };
  const sync = new LoginSync({ auth }, home, { installation_id: 'i' });

  await sync.sync();
  expect(readFileSync(join(home, 'auth.json'), 'utf8')).toBe(refreshed);
  expect([sync.hasNews(), sync.removeFleetCopy()]).toEqual([true, false]);
});
