#!/usr/bin/env node
import { existsSync } from 'node:fs';

const main = new URL('../dist/server/main.mjs', import.meta.url);
if (existsSync(main)) {
  await import(main.href);
} else {
  console.error('codex-fleet: This clone has not been built yet. Run npm start first.');
  process.exitCode = 1;
}
