export { Build } from '@codex-fleet/service/build';
export { Config } from '../config/config';
export { importFleet } from '../import/import-fleet';
export { backUp } from './backup';
export { examine } from './doctor/doctor';
export type { Progress } from './progress';
export { restore } from './restore';
export { rotateKey } from './rotate-key';
