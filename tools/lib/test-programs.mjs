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

/** Without it, the test of a second machine makes do with another loopback address. */
export const findIp = () => findOrInstall(['ip'], ['iproute2']);

export const findHostTools = async () => [
  await findOrInstall(['tmux'], ['tmux']),
  await findOrInstall(['shellcheck'], ['shellcheck']),
];

// The core packages start no service. The server's set-up script needs a program from the client's.
export const findMariaDb = () => findOrInstall(['mariadbd'], ['mariadb-server-core', 'mariadb-client-core']);

export const findDeployTools = async () => [
  await findOrInstall(['redis-server'], ['redis-server']),
  await findOrInstall(['caddy'], ['caddy']),
  // Some tests stop and kill a database, so they need their own.
  await findMariaDb(),
  await findOrInstall(['prlimit'], ['util-linux']),
  await findOrInstall(['systemd-analyze'], ['systemd']),
];
