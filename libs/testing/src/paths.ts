import { join } from 'node:path';

export const REPO_ROOT = join(__dirname, '..', '..', '..');
export const DIST_DIR = join(REPO_ROOT, 'dist');
