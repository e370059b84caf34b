import { IsFlag, IsOneOf } from '@codex-fleet/backend/fields';
import type {
  CredentialMode,
  DeviceLoginResponse,
  HostResponse,
  LoginHistoryResponse,
  LoginStatusResponse,
  SharedHostsPolicy,
} from '@codex-fleet/contracts';
import { Body, Controller, Delete, Get, Post } from '@nestjs/common';
import { IdParam } from '../../platform/http/id-param';
import { toHostRecord } from '../hosts/host-views';
import { AdminLoginService } from './admin-login.service';
import { CredentialModes } from './credential-modes';
import { DeviceLoginService } from './device-login.service';

class CredentialModeDto {
  @IsOneOf(['shared', 'brokered']) mode!: CredentialMode;
}

class SharedHostsDto implements SharedHostsPolicy {
  @IsFlag() refuse_shared!: boolean;
}

@Controller('admin')
export class AdminLoginController {
  constructor(
    private readonly login: AdminLoginService,
    private readonly device: DeviceLoginService,
    private readonly modes: CredentialModes,
  ) {}

  /** Whose login the fleet has, its health, and the hosts that still get its refresh token. */
  @Get('login')
  status(): Promise<LoginStatusResponse> {
    return this.login.status();
  }

  /** After an import or a restore, says that nothing else uses the login, so that the server may refresh it. */
  @Post('login/confirm')
  confirm(): Promise<LoginStatusResponse> {
    return this.login.confirm();
  }

  /** The last 10 logins, newest first, without their secrets. */
  @Get('login/history')
  history(): Promise<LoginHistoryResponse> {
    return this.login.history();
  }

  /** Makes an earlier login the fleet's again, unless its refresh token is known to be spent. */
  @Post('login/history/:id/restore')
  restore(@IdParam() id: number): Promise<LoginStatusResponse> {
    return this.login.restore(id);
  }

  /** Starts a sign-in, and returns the code to enter at OpenAI. Once approved, it replaces the fleet's login. */
  @Post('login/device')
  startSignIn(): Promise<DeviceLoginResponse> {
    return this.device.start();
  }

  /** The state of the latest sign-in. */
  @Get('login/device')
  getSignIn(): Promise<DeviceLoginResponse> {
    return this.device.latest();
  }

  /** Cancels the pending sign-in. */
  @Delete('login/device')
  cancelSignIn(): Promise<DeviceLoginResponse> {
    return this.device.cancel();
  }

  /** Sets whether the fleet refuses `shared` mode. Each shared host is then brokered at its next call. */
  @Post('login/policy')
  setPolicy(@Body() { refuse_shared }: SharedHostsDto): Promise<SharedHostsPolicy> {
    return this.modes.refuseShared(refuse_shared);
  }

  /** Sets whether a host is given the refresh token. */
  @Post('hosts/:id/credential-mode')
  async setMode(@IdParam() id: number, @Body() { mode }: CredentialModeDto): Promise<HostResponse> {
    return { host: toHostRecord(await this.modes.choose(id, mode)) };
  }
}
