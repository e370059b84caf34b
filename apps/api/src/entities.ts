import { AdminSession } from './access/admin-session.entity';
import { AuditEvent } from './audit/audit-event.entity';
import { AuthVersion } from './auth/auth-version.entity';
import { HostUser } from './hosts/host-user.entity';
import { HostEntity } from './hosts/host.entity';
import { InstallToken } from './releases/install-token.entity';
import { Setting } from './settings/setting.entity';
import { FleetDay, HostDay, HostTotal } from './usage/totals.entities';
import { UsageEntry, UsageIngest, UsageReceipt } from './usage/usage.entities';

/** Entities only map rows to objects. The tables themselves come from migrations/. */
export const ENTITIES = [
  AdminSession,
  AuditEvent,
  AuthVersion,
  FleetDay,
  HostEntity,
  HostDay,
  HostTotal,
  HostUser,
  InstallToken,
  Setting,
  UsageEntry,
  UsageIngest,
  UsageReceipt,
];
