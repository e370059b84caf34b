import { findOrInstall } from './debian.mjs';

const CHROMIUM_NAMES = [
  // The same engine without the browser's own interface, which costs seconds to start.
  'chromium-headless-shell',
  'chromium',
  'google-chrome',
  'chromium-browser',
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
];

export const findChromium = async () =>
  process.env.CHROMIUM_BIN ?? (await findOrInstall(CHROMIUM_NAMES, ['chromium-headless-shell']));

export const findHostTools = async () => [
  await findOrInstall(['tmux'], ['tmux']),
  await findOrInstall(['shellcheck'], ['shellcheck']),
];

export const findDeployTools = async () => [
  await findOrInstall(['redis-server'], ['redis-server']),
  await findOrInstall(['caddy'], ['caddy']),
];
