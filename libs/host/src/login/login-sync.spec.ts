import { chatGptLogin, PROPERTY_RUN, scratchDir, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { LocalLogin } from './local-login';
import { canOverwrite, shouldOffer } from './login-rules';
import { LoginSync } from './login-sync';

const teardown = new Teardown();
afterEach(teardown.run);

it('offers only a login of the same user, and drops only one that the fleet has superseded', () => {
  const facts = fc.record({ account: fc.constantFrom('a', 'b'), user: fc.constantFrom('u', 'v'), nanos: fc.nat(2) });
  const loginOf = ({ nanos, ...owner }) =>
    chatGptLogin({ ...owner, lastRefresh: `2025-01-01T00:00:00.00000000${nanos}Z` });
  fc.assert(
    fc.property(facts, facts, fc.constantFrom('fleet', 'donated', 'own'), (local, fleet, origin) => {
      const sameUser = local.account === fleet.account && local.user === fleet.user;
      expect(shouldOffer(loginOf(local), loginOf(fleet), origin)).toBe(
        sameUser && (origin === 'own' || local.nanos > fleet.nanos),
      );
      const replaceable = { fleet: true, donated: sameUser, own: false }[origin];
      expect(canOverwrite(loginOf(local), loginOf(fleet), origin)).toBe(replaceable && local.nanos <= fleet.nanos);
    }),
    PROPERTY_RUN,
  );
});

describe('a login that Codex has written', () => {
  const own = chatGptLogin();
  const answerFor = (credential_mode) => ({
    login: { status: 'outdated', auth: chatGptLogin() },
    host: { secure: true, credential_mode },
  });
  let local, sendOffer;
  beforeEach(() => {
    local = new LocalLogin(scratchDir(teardown), 'installation');
    sendOffer = jest.fn();
  });

  it('is left alone if that was while the fleet was answering', async () => {
    const snapshot = local.read();
    local.write(own);
    await new LoginSync(local, jest.fn(), sendOffer).reconcile(snapshot, answerFor('shared'), false);
    expect([local.read().auth, local.isUnconfirmed(), local.removeFleetCopy()]).toEqual([own, true, undefined]);
  });

  it('is neither offered nor replaced on a brokered host while that Codex is still running', async () => {
    local.write(own);
    await new LoginSync(local, jest.fn(), sendOffer).reconcile(local.read(), answerFor('brokered'), true);
    expect([local.read().auth, sendOffer.mock.calls]).toEqual([own, []]);
  });
});
