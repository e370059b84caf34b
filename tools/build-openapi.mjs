// Reads what the OpenAPI document needs from the source: the contracts as JSON Schema,
// and each controller method's comment and return type.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createGenerator } from 'ts-json-schema-generator';
import ts from 'typescript';
import { ROOT } from './lib/shell.mjs';

function contractSchemas() {
  const path = join(ROOT, 'libs/contracts/src/*.ts');
  const { definitions } = createGenerator({
    path,
    skipTypeCheck: true,
    additionalProperties: true,
    functions: 'hide',
  }).createSchema('*');
  return JSON.parse(JSON.stringify(definitions).replaceAll('"#/definitions/', '"#/components/schemas/'));
}

/** @param {string} path */
function handlersIn(path) {
  const source = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  return source.statements.filter(ts.isClassDeclaration).flatMap((controller) =>
    controller.members.filter(ts.isMethodDeclaration).map((method) => {
      const [comment] = ts.getJSDocCommentsAndTags(method);
      const returns = /^(?:Promise<)?([A-Z]\w*)>?$/.exec(method.type?.getText() ?? '')?.[1];
      return [
        `${controller.name?.text}_${method.name.getText()}`,
        { summary: ts.getTextOfJSDocComment(comment?.comment), returns },
      ];
    }),
  );
}

const sources = join(ROOT, 'apps/api/src');
const controllers = readdirSync(sources, { recursive: true, encoding: 'utf8' }).filter((name) =>
  name.endsWith('.controller.ts'),
);
const handlers = Object.fromEntries(controllers.flatMap((name) => handlersIn(join(sources, name))));

mkdirSync(join(ROOT, 'dist/openapi'), { recursive: true });
writeFileSync(join(ROOT, 'dist/openapi/source-facts.json'), JSON.stringify({ schemas: contractSchemas(), handlers }));
