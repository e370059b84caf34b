// Stands in for bin/codex-fleet.mjs in tests. Runs the script in TEST_LINKED_SERVER, with V8's code cache.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Script } from 'node:vm';

const filename = String(process.env.TEST_LINKED_SERVER);
const cache = `${filename}.cache`;
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });

// By its first request, a server has compiled all that a start needs.
const REQUEST = 'http.server.request.start';
function saveCache() {
  unsubscribe(REQUEST, saveCache);
  const draft = `${cache}.${process.pid}`;
  writeFileSync(draft, script.createCachedData());
  renameSync(draft, cache);
}
if (!cachedData) subscribe(REQUEST, saveCache);

await script.runInThisContext()(createRequire(import.meta.url));
