import { CommandLine, tiersInCatalog } from '@codex-fleet/codex';
import { scratchDir, Teardown } from '@codex-fleet/testing';
import { tierOf, tierSentWith } from './service-tier';

const teardown = new Teardown();
afterAll(teardown.run);

const CATALOG = JSON.stringify({
  models: [
    { slug: 'big', service_tiers: [{ id: 'priority' }] },
    { slug: 'big-mini', service_tiers: [] },
  ],
});
const FAST = '-c service_tier=fast';

it.each([
  ['exec', {}, undefined],
  [FAST, {}, 'priority'],
  [FAST, { model: 'big-2026-01' }, 'priority'],
  [FAST, { model: 'vendor/big' }, 'priority'],
  [FAST, { model: 'big-mini' }, undefined],
  [FAST, { model: 'unlisted' }, undefined],
  [FAST, { model: 'unlisted', catalog: '' }, 'priority'],
  [`${FAST} --disable fast_mode --enable fast_mode`, {}, undefined],
  [`${FAST} -c features.fast_mode=false`, {}, undefined],
  [`${FAST} --enable fast_mode -c features.fast_mode=false`, {}, 'priority'],
  ['-c service_tier=flex', {}, undefined],
  ['-c service_tier=flex --disable fast_mode', { codexVersion: '0.160.1' }, 'flex'],
])(
  'knows the tier that Codex sends for "%s" with %j',
  (text, { model, catalog = CATALOG, codexVersion = '0.153.2' }, tier) => {
    const folder = scratchDir(teardown);
    const run = { line: new CommandLine(text.split(' ')), codexHome: folder, cwd: folder, env: {}, codexVersion };
    expect(
      tierSentWith(
        tierOf(run, () => tiersInCatalog(catalog)),
        model,
      ),
    ).toBe(tier);
  },
);
