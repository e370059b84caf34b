import { Injectable } from '@nestjs/common';
import { normalizeIp } from '@nestjs/throttler';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { type AlertCondition, AlertsService } from '../alerts/alerts.service';
import { keyInvalid, wrongAddress } from './host-errors';
import { type Host, HostEntity } from './host.entity';

const refusedFrom = (ip: string, { id, fqdn, ip: boundIp }: Host): AlertCondition => ({
  event: 'host.address_refused',
  subject: `host ${id}`,
  // An IPv6 caller has a whole /64 to choose from.
  occasion: normalizeIp(ip, 64),
  message: `The key of ${fqdn} was refused from ${ip}, because it works only from ${String(boundIp)}. Either the host has moved, or someone else has its key.`,
  details: { host_id: id, fqdn, ip, bound_ip: boundIp },
});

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
      if (current.ip !== null && !current.allowRoamingIps) {
        this.audit.record(tx, 'auth.ip_denied', host.id, details);
        await this.alerts.raise(tx, refusedFrom(ip, current));
        return wrongAddress(ip);
      }
      await tx.manager.update(HostEntity, key, { ip });
      this.audit.record(tx, current.ip === null ? 'auth.bind_ip' : 'auth.roaming_ip', host.id, details);
      return undefined;
    });
    if (refusal) throw refusal;
    host.ip = ip;
  }
}
