// Reads what an app's OpenAPI document needs from the source: the contracts as JSON Schema,
// and each controller method's comment, return type and status.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { contractSchemas } from './contract-schemas.mjs';
import { ROOT } from './shell.mjs';

const CONTRACTS = { api: 'libs/contracts/src/*.ts', gateway: 'libs/contracts/src/gateway/*.ts' };

/** @param {ts.ClassDeclaration} controller */
function nameOf(controller) {
  const released = /@ReleasedAs\('(\w+)'\)/.exec(controller.getText())?.[1];
  return released ? `${released}Controller` : controller.name?.text;
}

/** @param {string} path */
function handlersIn(path) {
  const source = ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);
  return source.statements.filter(ts.isClassDeclaration).flatMap((controller) =>
    controller.members.filter(ts.isMethodDeclaration).map((method) => {
      const [comment] = ts.getJSDocCommentsAndTags(method);
      const returns = /^(?:Promise<)?([A-Z]\w*)>?$/.exec(method.type?.getText() ?? '')?.[1];
      const status = Number(/@HttpCode\((\d+)\)/.exec(method.getText())?.[1] ?? 200);
      return [
        `${nameOf(controller)}_${method.name.getText()}`,
        { summary: ts.getTextOfJSDocComment(comment?.comment), returns, status },
      ];
    }),
  );
}

/** @param {keyof typeof CONTRACTS} app */
export function writeOpenApiFacts(app) {
  const sources = join(ROOT, 'apps', app, 'src');
  const controllers = readdirSync(sources, { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.controller.ts'),
  );
  const handlers = Object.fromEntries(controllers.flatMap((name) => handlersIn(join(sources, name))));
  const schemas = contractSchemas(join(ROOT, CONTRACTS[app]));

  mkdirSync(join(ROOT, 'dist/openapi'), { recursive: true });
  writeFileSync(join(ROOT, 'dist/openapi', `${app}.json`), JSON.stringify({ schemas, handlers }));
}
