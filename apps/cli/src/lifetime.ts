import { fileURLToPath } from 'node:url';

/** What a long-running command is started with. */
export const processOptions = () => ({
  env: process.env,
  version: PACKAGE_VERSION,
  distDir: fileURLToPath(new URL('..', import.meta.url)),
});

/** Prints the banner, and stops the service at SIGINT or SIGTERM. */
export async function runUntilSignalled(service: { stop: () => Promise<void> }, banner: string[]): Promise<void> {
  // Ctrl-C under npm arrives twice, so a repeat must not cut the shutdown short.
  const stopRequested = new Promise((resolve) => process.on('SIGINT', resolve).on('SIGTERM', resolve));
  console.error(['', ...banner].join('\n'));
  await stopRequested;
  console.error('Stopping…');
  await service.stop();
}
