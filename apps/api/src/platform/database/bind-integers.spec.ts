import { DataSource } from 'typeorm';
import { bindIntegers } from './bind-integers';

let source;
beforeAll(async () => {
  source = await new DataSource({ type: 'better-sqlite3', database: ':memory:' }).initialize();
  bindIntegers(source);
});
afterAll(() => source.destroy());

const escape = (sql, parameters) => source.driver.escapeQueryWithParameters(sql, parameters);

it('makes one statement for every integer', () => {
  expect(escape('SELECT :id', { id: 1 })[0]).toBe(escape('SELECT :id', { id: 2 })[0]);
});

it.each([
  [7, 'integer', 3],
  [-7, 'integer', -3],
  [Number.MAX_SAFE_INTEGER, 'integer', (Number.MAX_SAFE_INTEGER - 1) / 2],
  [7.5, 'real', 3.75],
  ['7', 'text', 3],
  [null, 'null', null],
])('leaves %p an SQL %s', async (value, type, half) => {
  expect(
    await source.query(...escape('SELECT :value AS value, typeof(:value) AS type, :value / 2 AS half', { value })),
  ).toEqual([{ value, type, half }]);
});

it('takes more numbers than SQLite takes parameters', async () => {
  const parameters = Object.fromEntries(Array.from({ length: 40_000 }, (_, n) => [`p${n}`, n]));
  const list = Object.keys(parameters).map((name) => `:${name}`);
  expect(await source.query(...escape(`SELECT 39999 IN (${list}) AS found`, parameters))).toEqual([{ found: 1 }]);
});
