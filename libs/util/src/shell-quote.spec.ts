import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { spawnSync } from 'node:child_process';
import { shellQuote } from './shell-quote';

it('quotes any text so that a real shell reads it back unchanged', () => {
  const texts = fc.sample(fc.string({ unit: fc.constantFrom(...'\'"\\$`(){}!*~#;& \n\taé') }), PROPERTY_RUN);
  const { stdout } = spawnSync('bash', {
    input: `printf '%s\\0' ${texts.map(shellQuote).join(' ')}`,
    encoding: 'utf8',
  });
  expect(stdout.split('\0').slice(0, -1)).toEqual(texts);
});
