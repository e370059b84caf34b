// The only code of cdx that Node compiles by itself. The rest lies in the same file as comments, which V8 skips.
import type { WrapperSettings } from '@codex-fleet/contracts';
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';
import type { main } from './main';

/** An empty function, whose body is code with `//` before each line. */
type Commented = () => void;
type Chunks = Record<string, (module: { exports: unknown }, require: (name: string) => unknown) => void>;

interface Program {
  entry: string;
  /** The chunks that a launch needs, and their hash. */
  launch: Commented;
  hash: string;
  /** Those that only an `import()` reaches, such as the service. */
  others: Record<string, Commented>;
}

const uncomment = (commented: Commented): string => `(${String(commented).replaceAll('\n//', '\n')})()`;

/** Compiling takes a fifth of a launch, so V8's result is kept, as Node itself can from version 22. */
function compile(source: string, hash: string): [chunks: Chunks, keep: () => void] {
  const { XDG_DATA_HOME, HOME } = process.env;
  const data = XDG_DATA_HOME || (HOME && join(HOME, '.local', 'share'));
  const folder = join(data ?? '', 'cdx', 'compiled');
  const name = `${hash}-${process.version}-${process.arch}`;
  const path = join(folder, name);
  let cachedData: Buffer | undefined;
  try {
    // Under sudo, the home may be another user's.
    if (data && statSync(path).uid === process.getuid?.()) cachedData = readFileSync(path);
  } catch {
    // There is none yet.
  }
  const script = new Script(source, { filename: 'cdx', cachedData });
  const keep = () => {
    if (!data || (cachedData && !script.cachedDataRejected)) return;
    try {
      mkdirSync(folder, { recursive: true, mode: 0o700 });
      for (const old of readdirSync(folder).slice(3)) rmSync(join(folder, old), { force: true });
      writeFileSync(`${path}.${process.pid}`, script.createCachedData(), { mode: 0o600, flush: true });
      renameSync(`${path}.${process.pid}`, path);
    } catch {
      // The next launch is only slower.
    }
  };
  return [script.runInThisContext() as Chunks, keep];
}

export function load({ entry, hash, launch, others }: Program, builtIn: (name: string) => unknown) {
  const [chunks, keepCompiled] = compile(uncomment(launch), hash);
  const modules = new Map<string, { exports: unknown }>();
  const require = (name: string): unknown => {
    if (!name.startsWith('./')) return builtIn(name);
    let module = modules.get(name);
    if (!module) {
      modules.set(name, (module = { exports: {} }));
      const other = others[name];
      const holder = other ? (new Script(uncomment(other), { filename: name }).runInThisContext() as Chunks) : chunks;
      holder[name]?.(module, require);
    }
    return module.exports;
  };
  return {
    main: (settings: WrapperSettings) => (require(entry) as { main: typeof main }).main(settings, keepCompiled),
  };
}
