import { DIST_DIR, REPO_ROOT } from '@codex-fleet/testing';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

it("has every package that the command imports among its dependencies, since a user's install has no others", () => {
  const folder = join(DIST_DIR, 'server');
  const code = readdirSync(folder).flatMap((name) =>
    name.endsWith('.mjs') ? readFileSync(join(folder, name), 'utf8') : [],
  );
  const imported = [...code.join('\n').matchAll(/(?:\bfrom |^import |\bimport\()"((?:@[\w-]+\/)?\w[\w.-]*)[/"]/gm)].map(
    ([, name]) => name,
  );
  const { dependencies } = JSON.parse(readFileSync(join(REPO_ROOT, 'package.json'), 'utf8'));
  expect(imported).toContain('busboy');
  expect(imported.filter((name) => !dependencies[name])).toEqual([]);
});
