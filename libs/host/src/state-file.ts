import { type JsonObject, parseJsonObject } from '@codex-fleet/codex';
import { join } from 'node:path';
import { readIfPresent, writePrivately } from './files';

/** One small JSON file in `CODEX_HOME/cdx`. Each concern has its own, so that concurrent runs do not undo each other. */
export class StateFile {
  private readonly path: string;

  constructor(codexHome: string, name: string) {
    this.path = join(codexHome, 'cdx', `${name}.json`);
  }

  /** Empty if the file is missing or damaged. */
  read(): JsonObject {
    return parseJsonObject(readIfPresent(this.path)?.toString() ?? '') ?? {};
  }

  write(state: JsonObject): void {
    writePrivately(this.path, `${JSON.stringify(state)}\n`);
  }
}
