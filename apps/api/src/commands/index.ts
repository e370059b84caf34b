export { Build } from '@codex-fleet/backend/build';
export { Config } from '../platform/config/config';
export { importFleet } from './import/import-fleet';
export { backUp } from './backup/backup';
export { diagnose } from './doctor/doctor';
export type { Progress } from './shared/services';
export { restore } from './backup/restore';
export { rotateKey } from './rotate-key/rotate-key';
