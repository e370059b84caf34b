import { Injectable } from '@nestjs/common';
import { networkOf, RateLimitsService } from '../../platform/rate-limit/rate-limits.service';
import { keyInvalid, keyMissing } from './host-errors';
import type { Host } from './host.entity';
import { HostsService } from './hosts.service';

/** Whether the key is bound to this address, is about to be, or roams within its IPv6 network. */
const isAtHome = (host: Host, ip: string): boolean =>
  host.ip === ip || host.ip === null || (host.allowRoamingIps && networkOf(host.ip) === networkOf(ip));

/** Decides whose allowance a call uses, and whom a block of its address refuses. */
@Injectable()
export class CallerLimitsService {
  constructor(
    private readonly limits: RateLimitsService,
    private readonly hosts: HostsService,
  ) {}

  /** @param mayBeAway whether the route takes this key from this address, wherever it is bound */
  async countKnownKey(host: Host, ip: string, mayBeAway: boolean): Promise<void> {
    if (isAtHome(host, ip)) return this.limits.countForKey(host, ip);
    // Answered as a guess is, so that a blocked address cannot find out which keys of other addresses are real.
    if (await this.limits.isBlocked(ip)) await this.limits.countGuess(ip);
    return mayBeAway || host.allowRoamingIps ? this.limits.countForKey(host, ip) : this.limits.countForAddress(ip);
  }

  async refuseUnknownKey(apiKey: string | undefined, ip: string): Promise<never> {
    // A revoked key is no guess, and its host must hear that it was removed. A 429 would cost as much to send.
    if (apiKey && (await this.hosts.wasRevoked(apiKey))) throw keyInvalid(true);
    await this.limits.countGuess(ip);
    throw apiKey ? keyInvalid(false) : keyMissing();
  }

  /** On a route that needs no key, a bad one is no failure. So only a key that a block would spare counts for itself. */
  async countOpenCall(apiKey: string | undefined, ip: string | undefined): Promise<void> {
    const host = apiKey ? await this.hosts.findByKey(apiKey) : null;
    return host && ip && isAtHome(host, ip) ? this.limits.countForKey(host, ip) : this.limits.countForAddress(ip);
  }
}
