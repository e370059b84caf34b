import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { canonicalize } from './canonicalize';

const NOW = Date.parse('2025-06-01T00:00:00Z');
const TOKEN = 'at-0123456789abcdefghijklmn';
const last_refresh = '2025-01-02T03:04:05.123456789Z';
const canonical = (auth, minLength = 24) => canonicalize(auth, minLength, NOW);

function problemWith(auth, minLength?) {
  try {
    return canonical(auth, minLength) && 'none';
  } catch (error) {
    return Object.values(error.errors).join();
  }
}

// Digests that existing wrappers compute for these files.
it.each([
  [
    '783f6d9bb49c08ace873395007426c3cf4abf71b98689f588a97f92a39038baa',
    {
      OPENAI_API_KEY: null,
      tokens: { id_token: 'id-made-up', access_token: TOKEN, refresh_token: 'rt-made-up', account_id: 'acct-1' },
      last_refresh,
    },
  ],
  [
    'b75970c627ac7ddd18b5989a3077b2e8194d443dc599c9276c14fa178bbb8339',
    {
      auths: {
        'z.example': {
          token: ' zz-0123456789abcdefghijklmn ',
          org: 'Zoë',
          base_url: 'https://z.example/v1',
          note: 1,
          drop: { a: 1 },
        },
        'a.example': { type: 'api', token: 'aa-0123456789abcdefghijklmn' },
      },
      last_refresh: '2025-02-03T04:05:06+01:00',
    },
  ],
])('gives the digest %s', (digest, auth) => {
  expect(canonical(auth).digest).toBe(digest);
});

it.each([[{}], [[]], [null]])('fills an empty auths of %j where it stands', (auths) => {
  expect(canonical({ auths, OPENAI_API_KEY: TOKEN, last_refresh }).json).toMatch(
    /^\{"auths":\{"api\.openai\.com":\{"token":"at-/,
  );
});

it.each([
  ['must be at least 24', { OPENAI_API_KEY: TOKEN.slice(0, 23) }, 24],
  ['must be at least 8', { OPENAI_API_KEY: 'abcdefg' }, 1],
  ['none', { OPENAI_API_KEY: 'abcdefgh' }, 1],
  ['is a placeholder', { OPENAI_API_KEY: 'Example-Token' }, 8],
  ['must not contain whitespace', { OPENAI_API_KEY: `${TOKEN} ${TOKEN}` }, 24],
  ['repeats too few', { OPENAI_API_KEY: 'abcde'.repeat(9) }, 24],
  ['auth.auths.x.token is required', { auths: { x: 'text' } }, 24],
  ['auth.auths must be an object', { auths: 'text' }, 24],
  ['holds no credential', {}, 24],
  ['at most 256 KiB', { OPENAI_API_KEY: TOKEN, padding: 'x'.repeat(256 * 1024) }, 24],
  ['none', { OPENAI_API_KEY: TOKEN, last_refresh: '2025-06-01T00:05:00Z' }, 24],
  ["ahead of the server's clock", { OPENAI_API_KEY: TOKEN, last_refresh: '2025-06-01T00:05:00.000000001Z' }, 24],
])('finds the problem: %s', (problem, fields, minLength) => {
  expect(problemWith({ last_refresh, ...fields }, minLength)).toContain(problem);
});

it('leaves its own output as it is, and keeps every other key in its place', () => {
  const names = fc.oneof(fc.string(), fc.constantFrom('org', 'type', 'project', 'base_url', '__proto__', '7'));
  const entry = fc
    .dictionary(names, fc.jsonValue({ maxDepth: 1 }))
    .map((fields) => ({ ...fields, token: ` ${TOKEN}` }));
  fc.assert(
    fc.property(
      fc.dictionary(names, fc.jsonValue({ maxDepth: 2 })),
      fc.dictionary(names, entry, { minKeys: 1 }),
      (others, auths) => {
        const auth = { ...others, auths, last_refresh };
        const once = canonical(auth);
        const stored = JSON.parse(once.json);
        expect(canonical(stored)).toEqual(once);
        expect(JSON.stringify({ ...stored, auths: 0 })).toBe(JSON.stringify({ ...auth, auths: 0 }));
      },
    ),
    PROPERTY_RUN,
  );
});
