import type { Build } from '@codex-fleet/backend/build';
import { StartupError } from '@codex-fleet/backend/startup-error';
import { bundledCodex } from '@codex-fleet/codex';
import { PrivateCodex } from '@codex-fleet/runner';
import { decodeText } from '@codex-fleet/util/decode-text';
import { parseToml, type TomlTable } from '@codex-fleet/util/toml';
import { readFileSync } from 'node:fs';
import type { Config } from '../../platform/config/config';

function readCodexConfig(path: string): TomlTable {
  try {
    return parseToml(decodeText(readFileSync(path)));
  } catch (error) {
    // The parser's further lines quote the file.
    throw new StartupError(
      `RUNNER_CODEX_CONFIG must be the path of a config.toml: ${String((error as Error).message.split('\n')[0])}.`,
    );
  }
}

/** The Codex that comes with this package, with its homes in the data folder. */
export function createPrivateCodex(config: Config, build: Build): PrivateCodex {
  const { CHATGPT_BASE_URL, RUNNER_CODEX_CONFIG } = config.env;
  return new PrivateCodex({
    codex: bundledCodex(build.dir),
    root: config.dataFile('runner'),
    env: config.variables,
    config: { chatgpt_base_url: CHATGPT_BASE_URL, ...(RUNNER_CODEX_CONFIG && readCodexConfig(RUNNER_CODEX_CONFIG)) },
    clientVersion: build.version,
  });
}
