import type { GatewayHealth, GatewayStatus } from '@codex-fleet/contracts/gateway';
import { Controller, Get } from '@nestjs/common';
import { Codex } from '../../platform/codex/codex';
import { GatewayConfig } from '../../platform/config/gateway-config';
import { Workspace } from '../../platform/config/workspace';
import { FleetService } from '../fleet/fleet.service';

@Controller()
export class StatusController {
  constructor(
    private readonly config: GatewayConfig,
    private readonly workspace: Workspace,
    private readonly codex: Codex,
    private readonly fleet: FleetService,
  ) {}

  /** Answers while the gateway runs. It needs no token. */
  @Get('health')
  health(): GatewayHealth {
    return { ok: true };
  }

  /** Says whether Codex runs, where threads may, and what the fleet says of this host. */
  @Get('api/v2/status')
  status(): GatewayStatus {
    const { pid = null, version = null } = this.codex;
    return {
      version: this.config.options.version,
      codex: { running: pid !== null, version, pid },
      workspace_roots: this.workspace.roots,
      fleet: this.fleet.status(),
    };
  }
}
