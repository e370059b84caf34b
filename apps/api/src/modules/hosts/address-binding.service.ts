import { isWithinLifetime, MINUTE } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { normalizeIp } from '@nestjs/throttler';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { type AlertCondition, AlertsService } from '../alerts/alerts.service';
import { keyInvalid, wrongAddress } from './host-errors';
import { type Host, HostEntity } from './host.entity';

const MOVE_WITHIN = 2 * MINUTE;

const refusedFrom = (ip: string, { id, fqdn, ip: boundIp }: Host): AlertCondition => ({
  event: 'host.address_refused',
  subject: `host ${id}`,
  // An IPv6 caller has a whole /64 to choose from.
  occasion: normalizeIp(ip, 64),
  message: `The key of ${fqdn} was refused from ${ip}, because it works only from ${String(boundIp)}. Either the host has moved, or someone else has its key.`,
  details: { host_id: id, fqdn, ip, bound_ip: boundIp },
});

function bindingActionOf({ ip, allowRoamingIps, rebindUntil }: Host) {
  if (ip === null) return 'auth.bind_ip';
  if (allowRoamingIps) return 'auth.roaming_ip';
  return isWithinLifetime(rebindUntil ?? 0, MOVE_WITHIN, Date.now()) ? 'auth.moved_ip' : 'auth.ip_denied';
}

@Injectable()
export class AddressBindingService {
  constructor(
    private readonly database: Database,
    private readonly audit: AuditService,
    private readonly alerts: AlertsService,
  ) {}

  /** Binds a key to its first caller, moves the binding of a roaming host, and refuses every other address. */
  async enforce(host: Host, ip: string): Promise<void> {
    if (host.ip === ip) return;
    const refusal = await this.database.write(async (tx) => {
      // Read again under the lock: of two first callers, only one may win.
      await tx.lock('address binding');
      const key = { id: host.id, keyHash: host.keyHash };
      const current = await tx.manager.findOneBy(HostEntity, key);
      if (!current) return keyInvalid(true);
      if (current.ip === ip) return undefined;

      const details = { ip, previous_ip: current.ip };
      const action = bindingActionOf(current);
      this.audit.record(tx, action, host.id, details);
      if (action !== 'auth.ip_denied') {
        await tx.manager.update(HostEntity, key, { ip, rebindUntil: null });
        return undefined;
      }
      await tx.manager.update(HostEntity, key, { refusedIp: ip, refusedAt: Date.now() });
      await this.alerts.raise(tx, refusedFrom(ip, current));
      return wrongAddress(ip);
    });
    if (refusal) throw refusal;
    host.ip = ip;
  }

  /** For a host that is about to call another address of the server, and has just called from its own. */
  async allowOneMove({ id, keyHash }: Host, serverUrl: string): Promise<number> {
    const rebindUntil = Date.now() + MOVE_WITHIN;
    await this.database.write(({ manager }) => manager.update(HostEntity, { id, keyHash }, { serverUrl, rebindUntil }));
    return rebindUntil;
  }

  async endMove({ id, keyHash }: Host, serverUrl: string): Promise<number> {
    const settled = { serverUrl, movingTo: null, rebindUntil: null };
    await this.database.write(({ manager }) => manager.update(HostEntity, { id, keyHash }, settled));
    return Date.now();
  }
}
