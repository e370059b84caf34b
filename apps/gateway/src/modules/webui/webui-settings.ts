import type { ConfigValues, WebUiConfig } from '@codex-fleet/contracts/gateway';
import { readIfPresent, writePrivately } from '@codex-fleet/host';
import { type JsonObject, parseJsonFile } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { configDefaults } from '../../platform/codex/config-defaults';
import { GatewayConfig } from '../../platform/config/gateway-config';
import { GatewayError, invalid } from '../../platform/http/gateway-error';
import { checkOverrides } from '../settings/writable-keys';

const DEFAULTS: WebUiConfig = {
  model: '',
  'tools.web_search_request': false,
  use_streamable_shell: true,
  sandbox_mode: 'workspace-write',
  approval_policy: 'on-request',
  instructions_extra: '',
};

/** Unknown keys are dropped, as this API has always done. */
function withDefaults(given: JsonObject): WebUiConfig {
  const entries = Object.entries(DEFAULTS).map(([key, fallback]: [string, unknown]) => {
    const value = given[key] ?? fallback;
    if (typeof value !== typeof fallback) throw invalid(`${key} must be a ${typeof fallback}`);
    return [key, value];
  });
  return Object.fromEntries(entries) as WebUiConfig;
}

/** Today's Codex always streams a shell's output, so `use_streamable_shell` stands for nothing. */
const translate = (config: WebUiConfig): ConfigValues =>
  checkOverrides({
    model: config.model || null,
    web_search: config['tools.web_search_request'] ? 'live' : 'disabled',
    sandbox_mode: config.sandbox_mode,
    approval_policy: config.approval_policy,
    developer_instructions: config.instructions_extra || null,
  });

/** The six keys of this API, in a file of its own. */
@Injectable()
export class WebUiSettings {
  private readonly path: string;

  constructor(
    config: GatewayConfig,
    private readonly codex: Codex,
  ) {
    this.path = config.statePath('webui', 'config.json');
  }

  /** With no model set, it names the one that Codex would choose. */
  async read(): Promise<WebUiConfig> {
    const config = this.stored();
    return {
      ...config,
      model: config.model || ((await configDefaults(this.codex.request).catch(() => undefined))?.model ?? ''),
    };
  }

  /** A key that is left out goes back to its default. */
  replace(given: JsonObject): void {
    const config = withDefaults(given);
    translate(config);
    writePrivately(this.path, `${JSON.stringify(config, null, 2)}\n`);
  }

  overrides(): ConfigValues {
    return translate(this.stored());
  }

  private stored(): WebUiConfig {
    const bytes = readIfPresent(this.path);
    const saved = bytes ? parseJsonFile(bytes) : {};
    if (!saved) throw new GatewayError('CONFLICT', `${this.path} is not a JSON object. Mend it, or PUT /config.`);
    return withDefaults(saved);
  }
}
