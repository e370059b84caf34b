import { REPO_ROOT } from '@codex-fleet/testing';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CODEX_SINCE, codexCan, codexLacks, OLDEST_SUPPORTED_CODEX } from './capabilities';
import { oldCodexWarning } from './old-codex';

const read = (path) => readFileSync(join(REPO_ROOT, path), 'utf8');

it.each([
  ['0.133.0', false, true],
  ['0.134.0-alpha.1', false, true],
  ['0.134.0', true, false],
  ['1.0.0', true, false],
  ['nightly', false, false],
  [undefined, false, false],
])('says of %s that it can: %s, and that it lacks: %s', (version, can, lacks) => {
  expect([codexCan(version, 'profileFiles'), codexLacks(version, 'profileFiles')]).toEqual([can, lacks]);
});

it.each([
  ['0.80.0', expect.stringMatching(/^Codex 0.80.0 is older than 0.144.0.*renewed token.*config.toml/)],
  ['0.143.0', expect.stringMatching(/renewed token.*when its token does\.$/)],
  ['0.144.0', undefined],
  ['nightly', undefined],
  [null, undefined],
])('warns of what %s will not do', (version, warning) => {
  expect(oldCodexWarning(version)).toEqual(warning);
});

it('has the same table as docs/reference/codex-versions.md', () => {
  const page = read('docs/reference/codex-versions.md');
  const rows = [...page.matchAll(/^\| `(\w+)` +\| (\S+) +\|/gm)].map(([, capability, since]) => [capability, since]);
  expect(Object.fromEntries(rows)).toEqual(CODEX_SINCE);
  expect(page).toContain(`Hosts need Codex ${OLDEST_SUPPORTED_CODEX} or later`);
  expect(page).toContain(`the gateway needs ${CODEX_SINCE.gateway} or later`);
});

it('has CI run the oldest supported version', () => {
  expect(/^OLDER_CODEXES=\((.*)\)$/m.exec(read('.ci/run'))[1].split(' ')).toContain(OLDEST_SUPPORTED_CODEX);
});
