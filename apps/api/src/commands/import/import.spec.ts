import { PROPERTY_RUN, scratchDir, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { splitCost } from '../../modules/usage/sums';
import { PhpRow } from './php-row';
import { readPhpSettings } from './php-settings';
import { reconcile } from './reconcile';
import { withoutSecrets } from './without-secrets';

const teardown = new Teardown();
afterEach(teardown.run);

const KEY = 'AAECAwQFBgcICQoLDA0ODxAREhMUFRYXGBkaGxwdHh8=';

it('opens a value that a real PHP server encrypted', () => {
  const body = 'sbox:v1:ZGVmZ2hpamtsbW5vcHFyc3R1dnd4eXp7f1SiVNZKazEGhSTgpFa20Grc9aVVlqiF1ZhX';
  expect(new PhpRow('t', { body }, Buffer.from(KEY, 'base64')).secret('body')).toBe('hello fleet');
  expect(() => new PhpRow('t', { id: 4, body }, Buffer.alloc(32)).secret('body')).toThrow('body in row 4 of t');
});

it.each([
  ['UTF-8', (text) => text],
  ['a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('reads a .env in %s', (_name, save) => {
  const path = join(scratchDir(teardown), '.env');
  writeFileSync(path, save(`DB_HOST=db\nexport DB_PASSWORD='p#ss wörd' # why\nAUTH_ENCRYPTION_KEY=${KEY}\n`));
  expect(readPhpSettings(path).database).toEqual({
    host: 'db',
    port: 3306,
    username: 'codex',
    password: 'p#ss wörd',
    database: 'codex_auth',
  });
});

it('follows the old server until an item is changed here, and then never overwrites it', () => {
  const edit = fc.tuple(fc.constantFrom('there', 'here', 'import'), fc.constantFrom('a', 'b', 'c', undefined));
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 20 }), (edits) => {
      const sides = { there: undefined, here: undefined, before: undefined };
      for (const [side, value] of edits) {
        if (side !== 'import') {
          sides[side] = value;
          continue;
        }
        const expected = sides.here === sides.before ? sides.there : sides.here;
        if (reconcile(sides) !== 'keep') Object.assign(sides, { here: sides.there, before: sides.there });
        expect([sides.here, reconcile(sides) === 'take']).toEqual([expected, false]);
      }
    }),
    PROPERTY_RUN,
  );
});

it('splits a stored cost into whole parts that add up to it', () => {
  expect(splitCost(6750, { input: 1000, output: 500, cached: 4000 })).toEqual({
    input: 1250,
    cached: 500,
    output: 5000,
  });
  const count = fc.option(fc.nat(1e9));
  fc.assert(
    fc.property(fc.nat(1e9), fc.record({ input: count, cached: count, output: count }), (cost, counts) => {
      const parts = Object.values(splitCost(cost, counts));
      expect([parts.every((part) => Number.isInteger(part) && part >= 0), parts.reduce((a, b) => a + b)]).toEqual([
        true,
        cost,
      ]);
    }),
    PROPERTY_RUN,
  );
});

it.each([
  [
    { apiKey: 's', api_key_enc: 's', Authorization: 's' },
    { apiKey: '[removed]', api_key_enc: '[removed]', Authorization: '[removed]' },
  ],
  [
    { tokens: ['s', { id: 's' }], input_tokens: 7 },
    { tokens: ['[removed]', { id: '[removed]' }], input_tokens: 7 },
  ],
  [
    { body: '{"token":"s"}', cut: '{"token":"s' },
    { body: '{"token":"[removed]"}', cut: '[removed]' },
  ],
  [
    { status: '[ok] valid', fqdn: 'a.test' },
    { status: '[ok] valid', fqdn: 'a.test' },
  ],
])('removes what may be secret from the log entry %j', (details, kept) => {
  expect(JSON.parse(withoutSecrets(JSON.stringify(details)))).toEqual(kept);
});
