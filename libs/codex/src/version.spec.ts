import { bareVersion, highestVersion } from './version';

it.each(['0.72.0', 'v0.72.0', 'rust-v0.72.0', 'codex-cli 0.72.0\n', 'Codex v0.72.0'])(
  'finds the version in %j',
  (text) => {
    expect(bareVersion(text)).toBe('0.72.0');
  },
);

it.each([
  [['0.9.0', '0.10.0', 'unknown'], '0.10.0'],
  [['1.0.0', '1.0.0-alpha.2'], '1.0.0'],
  [['1.0.0-alpha.10', '1.0.0-alpha.9', '0.9.9'], '1.0.0-alpha.10'],
  [['unknown'], undefined],
])('the highest of %j is %s', (versions, highest) => {
  expect(highestVersion(versions)).toBe(highest);
});
