// The only code of cdx that Node compiles by itself. The rest lies in the same file as comments, which V8 skips.
import type { WrapperSettings } from '@codex-fleet/contracts';
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type { main } from './main';

type Require = (name: string) => unknown;
/** A CommonJS module. As it lies in the file, it has `//` before each line, and so does nothing. */
type Code = (module: { exports: unknown }, require: Require) => void;

interface Program {
  entry: string;
  /** The chunks that a launch needs, as one module, and its hash. */
  launch: Code;
  hash: string;
  /** Those that only an `import()` reaches, such as the service. */
  others: Record<string, Code>;
}

const uncomment = (code: Code): string => `(${String(code).replaceAll('\n//', '\n')})`;

const CHECKSUM_BYTES = 20;
const checksumOf = (bytes: Buffer): Buffer => createHash('sha1').update(bytes).digest();

function readCompiled(path: string): Buffer | undefined {
  try {
    // Under sudo, the home may be another user's.
    if (statSync(path).uid !== process.getuid?.()) return undefined;
    const file = readFileSync(path);
    const compiled = file.subarray(0, -CHECKSUM_BYTES);
    // V8 would crash on a damaged one.
    return checksumOf(compiled).equals(file.subarray(-CHECKSUM_BYTES)) ? compiled : undefined;
  } catch {
    return undefined;
  }
}

/** Compiling takes a fifth of a launch, so V8's result is kept, as Node itself can from version 22. */
function compile(source: string, hash: string): [code: Code, keep: () => void] {
  const { XDG_DATA_HOME, HOME } = process.env;
  const data = XDG_DATA_HOME || (HOME && join(HOME, '.local', 'share'));
  const folder = join(data ?? '', 'cdx', 'compiled');
  const name = `${hash}-${process.version}-${process.arch}`;
  const path = join(folder, name);
  const cachedData = data ? readCompiled(path) : undefined;
  const script = new Script(source, { filename: 'cdx', cachedData });
  const keep = () => {
    if (!data || (cachedData && !script.cachedDataRejected)) return;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      for (const old of readdirSync(folder).slice(3)) rmSync(join(folder, old), { force: true });
      const compiled = script.createCachedData();
      writeFileSync(`${path}.${process.pid}`, Buffer.concat([compiled, checksumOf(compiled)]), { mode: 0o600 });
      renameSync(`${path}.${process.pid}`, path);
    } catch {
      // The next launch is only slower.
    }
  };
  return [script.runInThisContext() as Code, keep];
}

export function load({ entry, hash, launch, others }: Program, builtIn: Require) {
  const loaded = new Map<string, unknown>();
  const run = (code: Code): unknown => {
    const module = { exports: {} };
    code(module, require);
    return module.exports;
  };
  const require: Require = (name) => {
    if (!name.startsWith('./')) return builtIn(name);
    const other = others[name];
    if (!loaded.has(name))
      loaded.set(
        name,
        other ? run(new Script(uncomment(other), { filename: name }).runInThisContext() as Code) : chunks[name]?.(),
      );
    return loaded.get(name);
  };
  const [code, keepCompiled] = compile(uncomment(launch), hash);
  const { chunks } = run(code) as { chunks: Record<string, () => unknown> };
  return {
    main: (settings: WrapperSettings) => (require(entry) as { main: typeof main }).main(settings, keepCompiled),
  };
}
