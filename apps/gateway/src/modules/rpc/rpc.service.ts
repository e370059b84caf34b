import type { JsonObject } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { Codex } from '../../platform/codex/codex';
import { GatewayConfig, type Permission } from '../../platform/config/gateway-config';
import { isWithin, realPathOf, Workspace } from '../../platform/config/workspace';
import { GatewayError, invalid } from '../../platform/http/gateway-error';
import { isPathList, threadIdOf } from '../../platform/http/inputs';
import { FleetService } from '../fleet/fleet.service';
import { ThreadLoader } from '../threads/thread-loader';

interface Rule {
  permission?: Permission;
  /** It acts within a thread, so the fleet must allow a turn. */
  runs?: true;
}

/** All that can be called. Nothing that reads or writes the config or files, or starts a process, belongs here. */
const METHODS = new Map<string, Rule>(
  Object.entries({
    'thread/loaded/list': {},
    'thread/unsubscribe': {},
    'thread/inject_items': { runs: true },
    'thread/shellCommand': { runs: true, permission: 'shell' },
    'configRequirements/read': {},
    'app/list': {},
    'plugin/list': {},
    'plugin/read': {},
    'plugin/install': { permission: 'plugins' },
    'plugin/uninstall': { permission: 'plugins' },
    'marketplace/add': { permission: 'plugins' },
    'marketplace/upgrade': { permission: 'plugins' },
    'account/login/start': { permission: 'login' },
    'account/login/cancel': { permission: 'login' },
    'account/logout': { permission: 'login' },
  } satisfies Record<string, Rule>),
);

/** Carries the methods that have no route of their own, in Codex's own terms. */
@Injectable()
export class RpcService {
  constructor(
    private readonly codex: Codex,
    private readonly config: GatewayConfig,
    private readonly workspace: Workspace,
    private readonly fleet: FleetService,
    private readonly loader: ThreadLoader,
  ) {}

  async call(method: string, given: JsonObject | undefined): Promise<JsonObject> {
    const rule = METHODS.get(method);
    if (!rule)
      throw new GatewayError('FORBIDDEN', `${method} cannot be called. These can: ${[...METHODS.keys()].join(', ')}`);
    if (rule.permission) this.config.require(rule.permission, method);
    if (rule.permission === 'login' && this.fleet.status())
      throw new GatewayError('CONFLICT', "This host uses the fleet's login. Change that in the console.");

    const params = this.withCheckedPaths(given ?? {});
    if (method === 'thread/unsubscribe') return this.loader.release(threadIdOf(params.threadId));
    const relay = () => this.codex.relay(method, params);
    if (!rule.runs && params.threadId === undefined) return relay();
    const threadId = threadIdOf(params.threadId);
    if (rule.runs) await this.fleet.admit(threadId);
    return this.loader.whileLoaded(threadId, relay);
  }

  private withCheckedPaths(params: JsonObject): JsonObject {
    const { cwds = null, marketplacePath = null } = params;
    if (cwds !== null && !isPathList(cwds)) throw invalid('params.cwds must be a list of paths');
    if (marketplacePath !== null) this.requireMarketplace(marketplacePath);
    return cwds ? { ...params, cwds: cwds.map((cwd) => this.workspace.require(cwd)) } : params;
  }

  /** Codex keeps marketplaces in a project, in its own home, or in the user's `.agents`. */
  private requireMarketplace(path: unknown): void {
    const real = typeof path === 'string' ? realPathOf(path) : undefined;
    const homes = [this.config.codexHome, join(this.config.options.env.HOME ?? homedir(), '.agents')];
    const folders = [...this.workspace.roots, ...homes.flatMap((home) => realPathOf(home) ?? [])];
    if (!real || !folders.some((folder) => isWithin(folder, real)))
      throw new GatewayError('OUTSIDE_WORKSPACE', 'params.marketplacePath must be one that plugin/list gives');
  }
}
