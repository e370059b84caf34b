import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import ts from 'typescript';

const printer = ts.createPrinter({ removeComments: true });

/** @param {string} path */
const parse = (path) => ts.createSourceFile(path, readFileSync(path, 'utf8'), ts.ScriptTarget.Latest, true);

/**
 * @param {ts.Node} node
 * @param {ts.SourceFile} source
 */
const oneLine = (node, source) => printer.printNode(ts.EmitHint.Unspecified, node, source).replace(/\s+/g, ' ');

/**
 * JSON has no bigint, and a union keeps only the members that add something.
 * @param {ts.Node} original
 * @param {ts.SourceFile} source
 * @returns {ts.Node}
 */
function tidy(original, source) {
  const node = ts.visitEachChild(original, (child) => tidy(child, source), undefined);
  if (node.kind === ts.SyntaxKind.BigIntKeyword) return ts.factory.createKeywordTypeNode(ts.SyntaxKind.NumberKeyword);
  if (!ts.isUnionTypeNode(node)) return node;
  const takesAnyText = node.types.some(({ kind }) => kind === ts.SyntaxKind.StringKeyword);
  const members = node.types.filter(
    (member) => !(takesAnyText && ts.isLiteralTypeNode(member) && ts.isStringLiteral(member.literal)),
  );
  const distinct = new Map(members.map((member) => [oneLine(member, source), member]));
  return ts.factory.createUnionTypeNode([...distinct.values()]);
}

/** The folder that Codex's generator writes, one type to a file, and which of those types are in use. */
export class GeneratedTypes {
  /** @type {Map<string, string>} by path */
  #declarations = new Map();

  /** @param {string} folder */
  constructor(folder) {
    this.folder = folder;
  }

  /**
   * The name of a method's parameter type.
   * @param {string} union
   * @param {string} method
   */
  paramsOf(union, method) {
    const source = readFileSync(join(this.folder, `${union}.ts`), 'utf8');
    const name = new RegExp(`"method": "${method}", (?:id: RequestId, )?"?params"?\\??: (\\w+)`).exec(source)?.[1];
    if (!name) throw new Error(`Codex's ${union} has no method ${method}`);
    return name === 'undefined' ? name : this.use(name);
  }

  /**
   * Takes in a type, with all that it refers to.
   * @param {string} name
   */
  use(name) {
    const newer = join(this.folder, 'v2', `${name}.ts`);
    this.#include(existsSync(newer) ? newer : join(this.folder, `${name}.ts`));
    return name;
  }

  declarations() {
    return [...this.#declarations.values()].sort();
  }

  /**
   * A few of the older types share their name with a newer one.
   * @param {string} path
   */
  #nameOf(path) {
    const newer = join(this.folder, 'v2', basename(path));
    return `${path !== newer && existsSync(newer) ? 'Core' : ''}${basename(path, '.ts')}`;
  }

  /** @param {string} path */
  #include(path) {
    if (this.#declarations.has(path)) return;
    const source = parse(path);
    const imports = source.statements
      .filter(ts.isImportDeclaration)
      .map(({ moduleSpecifier }) => resolve(dirname(path), `${moduleSpecifier.getText().slice(1, -1)}.ts`));
    const names = new Map([path, ...imports].map((each) => [basename(each, '.ts'), this.#nameOf(each)]));
    const [declaration = ''] = source.statements
      .filter(ts.isTypeAliasDeclaration)
      .map((alias) => oneLine(tidy(alias, source), source));
    this.#declarations.set(
      path,
      declaration.replace(/"[^"]*"|\w+/g, (word) => names.get(word) ?? word),
    );
    for (const each of imports) this.#include(each);
  }
}
