import { DIST_DIR, REPO_ROOT, Teardown } from '@codex-fleet/testing';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { Gateway } from './gateway';
import { RELEASED_DIR } from './released';
import { Scene } from './scene';

/** Keeps what users of this version hold on to, for the tests of every later one. */
export async function main(): Promise<void> {
  const { version } = JSON.parse(readFileSync(join(REPO_ROOT, 'package.json'), 'utf8')) as { version: string };
  const folder = join(RELEASED_DIR, version);
  const keep = (name: string, content: string | Buffer) => writeFileSync(join(folder, `${name}.gz`), gzipSync(content));
  const teardown = new Teardown();
  try {
    const scene = await Scene.start(teardown);
    const gateway = await Gateway.start(scene.machine());
    mkdirSync(folder, { recursive: true });
    for (const [name, { url }] of Object.entries({ server: scene.fleet, gateway }))
      keep(`${name}.openapi.json`, await (await fetch(`${url}/docs/openapi.json`)).text());
    keep('cdx.js', readFileSync(join(DIST_DIR, 'cdx', 'wrapper.js')));
    copyFileSync(join(REPO_ROOT, 'docker', 'Caddyfile'), join(folder, 'Caddyfile'));
    console.log(`Recorded ${folder}`);
  } finally {
    await teardown.run();
  }
}
