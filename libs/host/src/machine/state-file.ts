import { type JsonObject, parseJsonObject } from '@codex-fleet/util/json';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writePrivately } from './files';

export const stateFolderOf = (codexHome: string): string => join(codexHome, 'cdx');

/** Whether a saved time is that close to now. One far ahead is from a clock that was wrong, and does not count. */
export const isRecent = (at: unknown, withinMs: number): boolean => Math.abs(Date.now() - Number(at)) < withinMs;

/** One small JSON file in `CODEX_HOME/cdx`. Each concern has its own, so that concurrent runs do not undo each other. */
export class StateFile {
  private readonly path: string;

  constructor(codexHome: string, name: string) {
    this.path = join(stateFolderOf(codexHome), `${name}.json`);
  }

  /** Empty if the file is missing or damaged. */
  read(): JsonObject {
    return parseJsonObject(this.text()) ?? {};
  }

  /** The same, for one who may not need it: the text is read now, and parsed only on demand. */
  readLater(): () => JsonObject {
    const text = this.text();
    return () => parseJsonObject(text) ?? {};
  }

  /** Does nothing if that is what the file holds. */
  write(state: object): void {
    const text = `${JSON.stringify(state)}\n`;
    if (text !== this.text()) writePrivately(this.path, text);
  }

  private text(): string {
    try {
      return existsSync(this.path) ? readFileSync(this.path, 'utf8') : '';
    } catch {
      return '';
    }
  }
}
