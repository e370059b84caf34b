import { join } from 'node:path';

export const REPO_ROOT = join(__dirname, '..', '..', '..');
export const DIST_DIR = join(REPO_ROOT, 'dist');

/** fast-check's settings for every property test: quick, and the same cases on every run. */
export const PROPERTY_RUN = { seed: 8488, numRuns: 300 };
