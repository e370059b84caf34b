import type {
  DetectImportsRequest,
  ImportProgress,
  MigrationChoice,
  StartImportRequest,
} from '@codex-fleet/contracts/gateway';
import {
  type ExternalAgentConfigDetectResponse,
  type ExternalAgentConfigImportProgressNotification,
  type ExternalAgentConfigMigrationItem,
  type MigrationDetails,
  snakeKeys,
} from '@codex-fleet/protocol';
import { objectOf } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import { Codex } from '../../platform/codex/codex';
import { GatewayConfig } from '../../platform/config/gateway-config';
import { Workspace } from '../../platform/config/workspace';
import { GatewayError, invalid } from '../../platform/http/gateway-error';

const IMPORTS_KEPT = 100;
/** Of any other list, Codex imports everything, whatever it is sent. */
const CAN_BE_NARROWED = ['sessions', 'plugins', 'memory'];

/** Keeps, of each list that Codex found, the entries that the caller sent back. */
function narrowed(found: MigrationDetails, chosen: object): MigrationDetails {
  const lists = Object.entries(found).map(([name, entries]: [string, unknown[]]) => {
    const [wireName = name] = Object.keys(snakeKeys({ [name]: 0 }));
    const kept = [objectOf(chosen)[wireName] ?? []].flat().map((wanted) => {
      const entry = entries.find((each) => isDeepStrictEqual(snakeKeys(each), wanted));
      if (!entry) throw new GatewayError('NOT_FOUND', `details.${wireName} has an entry that detection does not give`);
      return entry;
    });
    if (kept.length < entries.length && !CAN_BE_NARROWED.includes(name))
      throw invalid(`Codex imports all ${wireName} or none`);
    return [name, kept];
  });
  return Object.fromEntries(lists) as MigrationDetails;
}

/** Brings in another agent's instructions, config, skills and sessions. */
@Injectable()
export class ImportsService {
  private readonly recent = new Map<string, ImportProgress>();

  constructor(
    private readonly codex: Codex,
    private readonly config: GatewayConfig,
    private readonly workspace: Workspace,
  ) {
    codex.on('notification', ({ method, params }) => {
      if (method === 'externalAgentConfig/import/progress') this.note(params, 'running');
      if (method === 'externalAgentConfig/import/completed') this.note(params, 'completed');
    });
    codex.on('down', () => {
      for (const progress of this.recent.values()) if (progress.status === 'running') progress.status = 'failed';
    });
  }

  detect({ include_home: includeHome, cwds = [] }: DetectImportsRequest): Promise<ExternalAgentConfigDetectResponse> {
    const params = { includeHome, cwds: cwds.map((cwd) => this.workspace.require(cwd)) };
    return this.codex.request('externalAgentConfig/detect', params);
  }

  /** Resolves to the import's id. */
  async start({ migration_items: choices, source }: StartImportRequest): Promise<string> {
    if (choices.some(({ item_type }) => item_type === 'PLUGINS')) this.config.require('plugins', 'Importing plugins');
    const migrationItems = await this.findAgain(choices);
    const { importId } = await this.codex.request('externalAgentConfig/import', { migrationItems, source });
    if (!this.recent.has(importId)) this.note({ importId, itemTypeResults: [] }, 'running');
    return importId;
  }

  progress(importId: string): ImportProgress {
    const progress = this.recent.get(importId);
    if (!progress)
      throw new GatewayError('NOT_FOUND', `Import not found: ${importId}. Earlier ones are in the history.`);
    return progress;
  }

  /** An item names files to read, so Codex is given only what it finds itself. */
  private async findAgain(choices: MigrationChoice[]): Promise<ExternalAgentConfigMigrationItem[]> {
    const cwds = [...new Set(choices.flatMap(({ cwd }) => cwd ?? []))];
    const { items } = await this.detect({ include_home: choices.some(({ cwd }) => !cwd), cwds });
    return choices.map(({ item_type, cwd, details }) => {
      const folder = cwd ? this.workspace.require(cwd) : null;
      const item = items.find((each) => each.itemType === item_type && each.cwd === folder);
      if (!item)
        throw new GatewayError('NOT_FOUND', `There is no ${item_type} to import in ${folder ?? 'the home folder'}`);
      return details && item.details ? { ...item, details: narrowed(item.details, details) } : item;
    });
  }

  /** Progress tells only what is new, and completion tells all. */
  private note(news: ExternalAgentConfigImportProgressNotification, status: ImportProgress['status']): void {
    const { importId: import_id, itemTypeResults } = news;
    const earlier = (status === 'running' && this.recent.get(import_id)?.item_type_results) || [];
    this.recent.set(import_id, { import_id, status, item_type_results: [...earlier, ...snakeKeys(itemTypeResults)] });
    for (const id of [...this.recent.keys()].slice(0, -IMPORTS_KEPT)) this.recent.delete(id);
  }
}
