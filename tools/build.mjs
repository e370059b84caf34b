import { build } from 'esbuild';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { BUNDLES } from './lib/bundles.mjs';
import { ROOT } from './lib/shell.mjs';

const name = process.argv[2];
if (name !== 'server' && name !== 'cdx') throw new Error('Usage: build.mjs server|cdx');

rmSync(join(ROOT, BUNDLES[name].outdir), { recursive: true, force: true });
await build(BUNDLES[name]);
