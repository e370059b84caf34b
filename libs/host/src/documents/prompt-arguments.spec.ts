import { PROPERTY_RUN } from '@codex-fleet/testing';
import fc from 'fast-check';
import { argumentsOf } from './prompt-arguments';
import { skillText } from './skill-text';

const NONE = { positions: [], takesAll: false, names: [] };

it.each([
  ['Compare $2 with $1.', { positions: [1, 2] }],
  ['Fix $1, for at most $5.', { positions: [1] }],
  ['Review $ARGUMENTS', { takesAll: true }],
  ['Open $FILE for $TICKET_ID, then $FILE again', { names: ['FILE', 'TICKET_ID'] }],
  ['It costs $10, $1.50, $1,000, $1k, $1 million, $1/month or $1 per user.', {}],
  ['Keep it under $5, or US$1.', {}],
  ['Tag v$1 and v$NEXT with $2 and $A$B, for US$$3', { positions: [1, 2], names: ['NEXT', 'A', 'B'] }],
  ['Summarise $1 each morning', { positions: [1] }],
  ['Write $$1 and $$NAME, and use the $review or $Review skill.', {}],
  ['OUT=dist\ncp $HOME/a $OUT', {}],
])('finds the arguments of %j', (body, found) => {
  expect(argumentsOf(body, '')).toEqual({ ...NONE, ...found });
});

it("takes the hint's word for a name that a shell has too", () => {
  expect(argumentsOf('List $PATH in $HOME', 'PATH=<folder>').names).toEqual(['PATH']);
});

it('takes its word for a gap in the positions', () => {
  expect(argumentsOf('Compare $1 with $3, for $5', '[old file] [mode] <new>').positions).toEqual([1, 3]);
});

it('takes no sum of ten or more, or with cents, for an argument', () => {
  const sum = fc.oneof(
    fc.integer({ min: 10 }).map((dollars) => dollars.toLocaleString('en-US')),
    fc.nat().map((cents) => (cents / 100).toFixed(2)),
  );
  const check = (sums) => expect(argumentsOf(sums.map((each) => `$${each}`).join(' or '), '')).toEqual(NONE);
  fc.assert(fc.property(fc.array(sum), check), PROPERTY_RUN);
});

it.each([
  [
    'Ship $1 to $ENV.',
    "The user's arguments follow $ship. Below, $1 stands for word 1, and $ENV stands for the value given as ENV=….\n\n",
  ],
  ['Spend at most $20.', ''],
])('explains in the skill only what %j has', (prompt, note) => {
  expect(skillText('ship', prompt, 'Ships').split('---\n\n')[1]).toBe(`${note}${prompt}\n`);
});
