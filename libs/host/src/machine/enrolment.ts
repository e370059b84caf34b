import type { WrapperSettings } from '@codex-fleet/contracts';
import { parseJsonObject, textOf } from '@codex-fleet/util/json';
import { StateFile } from './state-file';

/** From the last line of a host's `cdx`, where the server bakes them. Undefined if it is some other program. */
export function settingsEmbeddedIn(program: string): WrapperSettings | undefined {
  const baked = parseJsonObject(
    /\ncdx\.main\((.*)\);\s*$/s.exec(program.slice(program.lastIndexOf('\ncdx.main(')))?.[1] ?? '',
  );
  return baked && textOf(baked.baseUrl) && textOf(baked.apiKey) ? (baked as object as WrapperSettings) : undefined;
}

/** The same `cdx`, with other settings. */
export const withSettings = (program: Buffer, settings: WrapperSettings): Buffer =>
  Buffer.concat([
    program.subarray(0, program.lastIndexOf('\ncdx.main(')),
    Buffer.from(`\ncdx.main(${JSON.stringify(settings)});\n`),
  ]);

/** Where the `cdx` that syncs a home is, so that a gateway finds it without a PATH. */
export class CdxLocation {
  private readonly state: StateFile;

  constructor(codexHome: string) {
    this.state = new StateFile(codexHome, 'program');
  }

  read(): string | undefined {
    return textOf(this.state.read().path);
  }

  write(path: string): void {
    this.state.write({ path });
  }
}
