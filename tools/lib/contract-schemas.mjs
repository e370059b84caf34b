import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  createFormatter,
  createParser,
  createProgram,
  DEFAULT_CONFIG,
  SchemaGenerator,
} from 'ts-json-schema-generator';
import { ROOT } from './shell.mjs';

/** @param {string} name */
const snakeCase = (name) => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/**
 * The generator cannot follow `SnakeCased<Type>`, so it is given `Type`, and the keys are renamed afterwards.
 * @param {import('ts-json-schema-generator').MutableParser} parser
 */
function seeThroughSnakeCased(parser) {
  const whole = /** @type {import('ts-json-schema-generator').ChainNodeParser} */ (parser);
  parser.addNodeParser({
    supportsNode: (node) => 'typeArguments' in node && node.pos >= 0 && node.getText().startsWith('SnakeCased<'),
    createType: (node, context) => whole.createType(Reflect.get(node, 'typeArguments')[0], context),
  });
}

/**
 * @param {string} key
 * @param {unknown} value
 */
function withSnakeKeys(key, value) {
  if (key === 'required' && Array.isArray(value)) return value.map(snakeCase);
  if (key !== 'properties' || typeof value !== 'object' || !value) return value;
  return Object.fromEntries(Object.entries(value).map(([name, schema]) => [snakeCase(name), schema]));
}

/**
 * The types that these files export, as OpenAPI schemas by name.
 * @param {string} path a glob
 */
export function contractSchemas(path) {
  /** @type {import('ts-json-schema-generator').CompletedConfig} */
  const config = {
    ...DEFAULT_CONFIG,
    path,
    tsconfig: join(ROOT, 'libs/contracts/tsconfig.json'),
    skipTypeCheck: true,
    additionalProperties: true,
    functions: 'hide',
  };
  const program = createProgram(config);
  const parser = createParser(program, config, seeThroughSnakeCased);
  const { definitions } = new SchemaGenerator(program, parser, createFormatter(config), config).createSchema('*');
  const protocol = readFileSync(join(ROOT, 'libs/protocol/src/generated.ts'), 'utf8');
  return Object.fromEntries(
    Object.entries(definitions ?? {}).map(([name, schema]) => {
      const json = JSON.stringify(schema, protocol.includes(`export type ${name} =`) ? withSnakeKeys : undefined);
      return [name, JSON.parse(json.replaceAll('"#/definitions/', '"#/components/schemas/'))];
    }),
  );
}
