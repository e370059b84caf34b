import { contentOf, fieldsOf } from './mcp-form';

const RED = [{ const: '#f00', title: 'Red' }];

it.each([
  ['one of some values', { type: 'string', enum: ['#f00'] }, '#f00', ''],
  ['one with a title', { type: 'string', oneOf: RED }, 'Red', ''],
  ['one with an older kind of title', { type: 'string', enum: ['#f00'], enumNames: ['Red'] }, 'Red', ''],
  ['several values', { type: 'array', items: { type: 'string', enum: ['#f00'] } }, '#f00', []],
  ['several with titles', { type: 'array', items: { anyOf: RED } }, 'Red', []],
])('offers a choice of %s', (_name, colour, title, value) => {
  expect(fieldsOf({ properties: { colour } }, {})).toMatchObject([{ options: [['#f00', title]], value }]);
});

it("answers with what was entered, else with the server's default, in each field's own type", () => {
  const properties = {
    count: { type: 'integer', default: 0 },
    ratio: { type: 'number', default: 1 },
    urgent: { type: 'boolean', default: false },
    colours: { type: 'array', items: { anyOf: RED }, default: ['#f00'] },
    cleared: { type: 'string', default: 'text' },
    untouched: { type: 'string' },
  };
  expect(contentOf(fieldsOf({ properties }, { ratio: '0.5', cleared: '' }))).toEqual({
    count: 0,
    ratio: 0.5,
    urgent: false,
    colours: ['#f00'],
  });
});
