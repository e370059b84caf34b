import { ApiError, invalidField } from '@codex-fleet/backend/api-error';
import type {
  ClearedUsersResponse,
  DeletedResponse,
  HostChange,
  HostResponse,
  InsecureHostsResponse,
  MovedHostsResponse,
} from '@codex-fleet/contracts';
import { objectOf } from '@codex-fleet/util/json';
import { wireTime } from '@codex-fleet/util/time';
import { Body, Controller, Delete, Get, Post, Req } from '@nestjs/common';
import type { Request } from 'express';
import type { AuditDetails } from '../../platform/audit/audit.service';
import { IdParam } from '../../platform/http/id-param';
import {
  AllowedAddressDto,
  HostVersionDto,
  IdleLimitDto,
  Ipv4Dto,
  ModelOverridesDto,
  NameDto,
  OldWrapperDto,
  OpenWindowDto,
  RoamingDto,
  SecureDto,
  TlsChecksDto,
  VipDto,
} from './admin-host.dto';
import { HostUsersService } from './host-users.service';
import { toHostRecord } from './host-views';
import { type Host, NOT_REFUSED, runsCdx } from './host.entity';
import { HostsService } from './hosts.service';
import { isOpen, opened } from './insecure-window';
import { PruningService } from './pruning.service';
import { RegistrationService } from './registration.service';

@Controller('admin/hosts')
export class AdminHostController {
  constructor(
    private readonly hosts: HostsService,
    private readonly pruning: PruningService,
    private readonly users: HostUsersService,
    private readonly registration: RegistrationService,
  ) {}

  /** The insecure hosts, and whose window is open. */
  @Get('insecure')
  async listInsecure(): Promise<InsecureHostsResponse> {
    await this.pruning.pruneAll();
    const hosts = (await this.hosts.list('insecure')).map((host) => ({
      id: host.id,
      fqdn: host.fqdn,
      active: isOpen(host, Date.now()),
      insecure_enabled_until: wireTime(host.insecureEnabledUntil),
      secure: false as const,
    }));
    return { count: hosts.length, active: hosts.filter(({ active }) => active).length, hosts };
  }

  /** Makes a host secure or insecure. One that becomes insecure starts with its window closed. */
  @Post(':id/secure')
  setSecure(@IdParam() id: number, @Body() { secure }: SecureDto): Promise<HostResponse> {
    return this.change(id, 'secure', secure ? { secure, insecureEnabledUntil: null } : { secure }, { secure });
  }

  /** A VIP host is only warned at the quota limit, never blocked. */
  @Post(':id/vip')
  setVip(@IdParam() id: number, @Body() { vip }: VipDto): Promise<HostResponse> {
    return this.change(id, 'vip', { vip }, { vip });
  }

  /** Lets a host's key move between addresses, or holds it at the last one. */
  @Post(':id/roaming')
  setRoaming(@IdParam() id: number, @Body() { allow }: RoamingDto): Promise<HostResponse> {
    return this.change(id, 'roaming', { allowRoamingIps: allow, ...(allow && NOT_REFUSED) }, { allow });
  }

  /** Binds a host's key to this IP address, in place of the one that it has. */
  @Post(':id/address')
  allowAddress(@IdParam() id: number, @Body() { ip }: AllowedAddressDto): Promise<HostResponse> {
    return this.change(id, 'address', { ip, ...NOT_REFUSED }, { ip });
  }

  /** Forgets that a host's key was refused from another IP address, which stays refused. */
  @Delete(':id/refusal')
  dismissRefusal(@IdParam() id: number): Promise<HostResponse> {
    return this.change(id, 'dismiss_refusal', NOT_REFUSED);
  }

  /** Renames a host. Its key stays, and its totals go by the new name. */
  @Post(':id/name')
  async rename(@IdParam() id: number, @Body() { fqdn }: NameDto): Promise<HostResponse> {
    return { host: toHostRecord(await this.registration.rename(id, fqdn)) };
  }

  /** Makes a host's installer and wrapper use IPv4 only, and frees its address. */
  @Post(':id/ipv4')
  setIpv4(@IdParam() id: number, @Body() { force }: Ipv4Dto): Promise<HostResponse> {
    return this.change(id, 'ipv4', { forceIpv4: force, ip: null }, { force });
  }

  /** Has a host removed once it has been idle for so many minutes. With none, the fleet's own limit holds. */
  @Post(':id/idle-limit')
  setIdleLimit(@IdParam() id: number, @Body() body: IdleLimitDto): Promise<HostResponse> {
    const minutes = body.minutes ?? null;
    return this.change(id, 'idle_limit', { idleLimitMinutes: minutes }, { minutes });
  }

  /** Has a host's `cdx` skip the check of the server's certificate, or make it. The change comes with its next update. */
  @Post(':id/tls-checks')
  setTlsChecks(@IdParam() id: number, @Body() { skip }: TlsChecksDto): Promise<HostResponse> {
    return this.change(id, 'tls_checks', { skipsTlsChecks: skip }, { skip });
  }

  /** Keeps a host on the PHP server's wrapper, or lets that replace itself with `cdx` at its next run. */
  @Post(':id/old-wrapper')
  async setOldWrapper(@IdParam() id: number, @Body() { keep }: OldWrapperDto): Promise<HostResponse> {
    if (keep && runsCdx(await this.hosts.get(id))) throw new ApiError(422, 'This host runs cdx already');
    return this.change(id, 'old_wrapper', { keepsOldWrapper: keep }, { keep });
  }

  /** Offers `cdx` to every host that keeps the PHP server's wrapper. */
  @Post('move-to-cdx')
  async moveAllToCdx(): Promise<MovedHostsResponse> {
    const hosts = await this.hosts.list('old_wrapper');
    await Promise.all(
      hosts.map(({ id }) => this.change(id, 'old_wrapper', { keepsOldWrapper: false }, { keep: false })),
    );
    return { moved: hosts.length };
  }

  /** Opens an insecure host's window, or lengthens it. */
  @Post(':id/insecure/enable')
  async openWindow(@IdParam() id: number, @Body() { duration_minutes }: OpenWindowDto): Promise<HostResponse> {
    const host = await this.hosts.get(id);
    if (host.secure) throw new ApiError(422, 'This host is trusted, so it may always use the login');
    const window = opened(host, Date.now(), duration_minutes);
    return this.change(id, 'insecure_enable', window, { minutes: window.insecureWindowMinutes });
  }

  /** Closes an insecure host's window at once. */
  @Post(':id/insecure/disable')
  closeWindow(@IdParam() id: number): Promise<HostResponse> {
    return this.change(id, 'insecure_disable', { insecureEnabledUntil: null });
  }

  /** Sets a host's model and reasoning effort. What is left out or empty follows the fleet. */
  @Post(':id/model')
  setModel(@IdParam() id: number, @Body() body: ModelOverridesDto): Promise<HostResponse> {
    const { model_override: model = null, reasoning_effort_override: effort = null } = body;
    return this.change(id, 'model', { modelOverride: model, reasoningEffortOverride: effort }, { model, effort });
  }

  /** Pins a host's Codex version, or has it follow the fleet. */
  @Post(':id/codex-version')
  pinVersion(
    @IdParam() id: number,
    @Body() { selection }: HostVersionDto,
    @Req() request: Request,
  ): Promise<HostResponse> {
    // Null clears the pin, but a misspelt field must not.
    const body = objectOf(request.body);
    if (!('selection' in body || 'client_version_override' in body)) throw invalidField('selection', 'is required');
    return this.change(
      id,
      'codex_version',
      { clientVersionOverride: selection === 'global' ? null : selection },
      { selection },
    );
  }

  /** Forgets which logins a host has been told about. The fleet's login stays. */
  @Post(':id/clear')
  clear(@IdParam() id: number): Promise<HostResponse> {
    return this.change(id, 'clear', { lastRefresh: null, recentDigests: [] });
  }

  /** Forgets a host's users, to make room for new ones. Those who still use it are recorded again. */
  @Delete(':id/users')
  async clearUsers(@IdParam() id: number): Promise<ClearedUsersResponse> {
    const host = await this.hosts.get(id);
    return { cleared: await this.users.forgetAll(host.id) };
  }

  /** Removes a host with its users and memories. Its usage and its log stay. */
  @Delete(':id')
  async remove(@IdParam() id: number): Promise<DeletedResponse> {
    await this.hosts.remove(await this.hosts.get(id), 'admin.host.delete');
    return { deleted: id };
  }

  private async change(
    id: number,
    action: HostChange,
    changes: Partial<Host>,
    details?: AuditDetails,
  ): Promise<HostResponse> {
    return { host: toHostRecord(await this.hosts.change(id, action, changes, details)) };
  }
}
