import { parseJsonObject, textOf } from '@codex-fleet/codex';
import type { WrapperSettings } from '@codex-fleet/contracts';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Network } from './network';
import { StateFile } from './state-file';

/** Holds what cdx has installed. The shell part of cdx works out the same path. */
export const cdxDataDirOf = (env: NodeJS.ProcessEnv): string =>
  join(env.XDG_DATA_HOME || join(env.HOME || homedir(), '.local', 'share'), 'cdx');

/** How this host reaches its fleet. */
export const networkOf = (env: NodeJS.ProcessEnv, { forceIpv4 }: WrapperSettings): Network => ({
  forceIpv4,
  caFiles: [env.CDX_CA_FILE, env.CODEX_CA_CERTIFICATE, env.SSL_CERT_FILE, join(cdxDataDirOf(env), 'ca.pem')].flatMap(
    (path) => path || [],
  ),
  skipTlsChecks: isOn(env.CODEX_SYNC_ALLOW_INSECURE),
});

export const isOn = (value: string | undefined): boolean => /^(1|true|yes|on)$/i.test(value ?? '');

/** From the last line of a host's `cdx`, where the server bakes them. Undefined if it is some other program. */
export function settingsBakedInto(program: string): WrapperSettings | undefined {
  const baked = parseJsonObject(
    /\ncdx\.main\((.*)\);\s*$/s.exec(program.slice(program.lastIndexOf('\ncdx.main(')))?.[1] ?? '',
  );
  return baked && textOf(baked.baseUrl) && textOf(baked.apiKey) ? (baked as object as WrapperSettings) : undefined;
}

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
