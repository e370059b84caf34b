// `npm run protocol`: writes the types of the methods in libs/protocol/methods.json, as the pinned Codex's own
// generator gives them. With --check it writes nothing, and fails if the committed file differs.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { GeneratedTypes } from './lib/generated-types.mjs';
import { localBin, ROOT } from './lib/shell.mjs';

const FOLDER = join(ROOT, 'libs/protocol');
const OUTPUT = join(FOLDER, 'src/generated.ts');
const methods = JSON.parse(readFileSync(join(FOLDER, 'methods.json'), 'utf8'));

/**
 * @param {string} name
 * @param {string[]} members
 */
const table = (name, members) => `export interface ${name} {\n${members.map((line) => `  ${line};\n`).join('')}}`;

/** @param {GeneratedTypes} types */
function render(types) {
  /** @type {(union: string) => (method: string) => string} */
  const call = (union) => (method) => {
    const params = types.paramsOf(union, method);
    // Codex's generator does not pair a request with its result. Their names do, with a few exceptions.
    const result = types.use(methods.irregularResults[method] ?? params.replace(/Params$/, 'Response'));
    return `'${method}': { params: ${params}; result: ${result} }`;
  };
  /** @param {string} method */
  const notification = (method) => `'${method}': ${types.paramsOf('ServerNotification', method)}`;
  return [
    '// Written by `npm run protocol` from `codex app-server generate-ts`. Do not edit.',
    table('Requests', methods.requests.map(call('ClientRequest'))),
    table('ServerRequests', methods.serverRequests.map(call('ServerRequest'))),
    table('Notifications', methods.notifications.map(notification)),
    `export const NOTIFICATIONS: readonly string[] = ${JSON.stringify(methods.notifications)};`,
    `${types.declarations().join('\n')}\n`,
  ].join('\n\n');
}

const scratch = mkdtempSync(join(tmpdir(), 'codex-fleet-protocol-'));
try {
  const env = { PATH: process.env.PATH, HOME: scratch };
  execFileSync(localBin('codex'), ['app-server', 'generate-ts', '--experimental', '--out', scratch], {
    env,
    stdio: 'pipe',
  });
  const text = render(new GeneratedTypes(scratch));
  if (!process.argv.includes('--check')) {
    writeFileSync(OUTPUT, text);
  } else if (text !== readFileSync(OUTPUT, 'utf8')) {
    console.error(
      "The protocol types differ from the pinned Codex's. Run `npm run protocol`, then `npm run typecheck`.",
    );
    process.exitCode = 1;
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
