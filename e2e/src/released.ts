import { type EnrolledHost, REPO_ROOT } from '@codex-fleet/testing';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { Machine } from './machine';

export const RELEASED_DIR = join(REPO_ROOT, 'e2e', 'released');

export const releases = (): string[] => readdirSync(RELEASED_DIR);

export const releasedFile = (version: string, name: string): string =>
  gunzipSync(readFileSync(join(RELEASED_DIR, version, `${name}.gz`))).toString();

/** A host's cdx is the program and a last line with its settings. No later cdx has touched the machine. */
export async function installReleasedCdx(machine: Machine, host: EnrolledHost, version: string): Promise<void> {
  const { text } = await host.call('GET /wrapper/download');
  const settings = text.slice(text.lastIndexOf('cdx.main('));
  mkdirSync(dirname(machine.cdxPath), { recursive: true });
  writeFileSync(machine.cdxPath, releasedFile(version, 'cdx.js') + settings, { mode: 0o700 });
}
