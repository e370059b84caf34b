import { apiKeyLogin, chatGptLogin, PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { credentialFingerprint, isSameAccount, parseAuthJson, stampUndatedLogin } from './auth-json';

describe('parseAuthJson', () => {
  it('reads the same object however the file was saved', () => {
    const encodings = [
      (text) => Buffer.from(text),
      (text) => Buffer.from(text, 'utf16le'),
      (text) => Buffer.from(text, 'utf16le').swap16(),
    ];
    const files = fc.tuple(
      fc.string({ unit: 'grapheme' }),
      fc.constantFrom('', '\ufeff'),
      fc.constantFrom('\n', '\r\n'),
      fc.constantFrom(...encodings),
    );
    fc.assert(
      fc.property(files, ([note, mark, newline, encode]) => {
        expect(
          parseAuthJson(encode(mark + JSON.stringify({ note }, null, 2).replaceAll('\n', newline) + newline)),
        ).toEqual({ note });
      }),
      PROPERTY_RUN,
    );
  });

  it.each(['', '[]', '"text"', '{"a":', '{"a":"\xe9"}', '\0{\0'])(
    'gives nothing for %j, rather than a guess',
    (text) => {
      expect(parseAuthJson(Buffer.from(text, 'latin1'))).toBeUndefined();
    },
  );
});

describe('credentialFingerprint', () => {
  const login = chatGptLogin();

  it('survives a rewrite by Codex', () => {
    expect(credentialFingerprint({ ...login, auths: { a: 1 }, last_refresh: 'x' })).toBe(credentialFingerprint(login));
  });

  it('changes with any secret, in known kinds of login and others', () => {
    const logins = [
      login,
      { ...login, OPENAI_API_KEY: 'sk-1' },
      { ...login, tokens: { ...login.tokens, refresh_token: 'other' } },
      { ...login, tokens: { ...login.tokens, access_token: 'other' } },
      { headers: { a: '1' } },
      { headers: { a: '2' } },
    ];
    expect(new Set(logins.map(credentialFingerprint)).size).toBe(logins.length);
  });
});

it.each([
  ['two logins of one user', chatGptLogin(), chatGptLogin(), true],
  ['two workspaces', chatGptLogin(), chatGptLogin({ account: 'other' }), false],
  ['two members of one team', chatGptLogin(), chatGptLogin({ user: 'other' }), false],
  ['two API keys', apiKeyLogin(), apiKeyLogin(), false],
  ['two logins that name no account', { tokens: {} }, { tokens: {} }, false],
])('isSameAccount judges %s', (_name, a, b, expected) => {
  expect(isSameAccount(a, b)).toBe(expected);
});

it('stamps only an API-key login that has no date', () => {
  const stamp = (auth) => stampUndatedLogin(auth, new Date(0)).last_refresh;
  expect(stamp(apiKeyLogin())).toBe('1970-01-01T00:00:00.000Z');
  expect(stamp({ ...apiKeyLogin(), last_refresh: 'kept' })).toBe('kept');
  expect(stamp({ ...apiKeyLogin(), tokens: {} })).toBeUndefined();
});
