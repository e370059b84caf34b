import type { AppSettingsResponse, ConfigResponse } from '@codex-fleet/contracts/gateway';
import { InOrder } from '@codex-fleet/util/in-order';
import { isJsonObject, type JsonObject } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { redactConfig } from '../../platform/codex/redact';
import { invalid } from '../../platform/http/gateway-error';
import { checkConfigValues } from './writable-keys';

/** Each leaf under its dotted key. Names are quoted, because a tool's may hold a dot. */
function appValues(app: string, { tools = {}, ...own }: JsonObject): JsonObject {
  const under = (prefix: string, table: unknown) => {
    if (!isJsonObject(table)) throw invalid('tools must be an object of settings by tool name');
    return Object.entries(table).map(([key, value]): [string, unknown] => [`${prefix}${key}`, value]);
  };
  const prefix = `apps.${JSON.stringify(app)}.`;
  const ofTools = under('', tools).flatMap(([name, settings]) =>
    under(`${prefix}tools.${JSON.stringify(name)}.`, settings),
  );
  return Object.fromEntries([...under(prefix, own), ...ofTools]);
}

/** The user's config.toml, read and written through Codex, which keeps its comments. */
@Injectable()
export class SettingsService {
  /** Codex reads the file, edits it and writes it back, so two writes at once could lose one. */
  private readonly writes = new InOrder();

  constructor(private readonly codex: Codex) {}

  async read(): Promise<ConfigResponse> {
    return redactConfig((await this.codex.request('config/read', {})).config);
  }

  /** All or none. */
  async write(values: JsonObject): Promise<void> {
    const edits = Object.entries(checkConfigValues(values)).map(([keyPath, value]) => {
      return { keyPath, value, mergeStrategy: 'replace' as const };
    });
    if (edits.length === 0) return;
    await this.writes.run(() => this.codex.request('config/batchWrite', { edits, reloadUserConfig: true }));
  }

  async readApps(): Promise<AppSettingsResponse> {
    return { apps: (await this.codex.request('config/read', {})).config.apps ?? {} };
  }

  writeApp(app: string, settings: unknown): Promise<void> {
    if (!isJsonObject(settings)) throw invalid('body must be a JSON object');
    return this.write(appValues(app, settings));
  }
}
