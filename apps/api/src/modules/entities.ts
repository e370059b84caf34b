import { AdminSession } from '../platform/access/admin-session.entity';
import { AuditEvent } from '../platform/audit/audit-event.entity';
import { RowCount } from '../platform/database/row-count.entity';
import { JobState } from '../platform/jobs/job-state.entity';
import { Setting } from '../platform/settings/setting.entity';
import { AddressEntity, AuthorityEntity } from './addresses/address.entities';
import { AlertDelivery, WebhookEntity } from './alerts/alert.entities';
import { CurrentDocument, PastVersion } from './documents/store/document.entities';
import { InstallToken } from './enrolment/install-token.entity';
import { HostUser } from './hosts/host-user.entity';
import { HostEntity } from './hosts/host.entity';
import { JoinKeyEntity } from './hosts/join-key.entity';
import { RevokedKey } from './hosts/revoked-key.entity';
import { ImportedItem } from './imported/imported-item.entity';
import { MemoryEntity } from './mcp/memories/memory.entity';
import { PriceChange } from './pricing/price-change.entity';
import { QuotaReadingRow } from './quota/quota-reading.entity';
import { FleetDay, HostDay, HostMonth, HostTotal } from './usage/totals.entities';
import { UsageEntry, UsageIngest, UsageReceipt } from './usage/usage.entities';
import { AuthVersion } from './vault/auth-version.entity';
import { RefreshTokenEntity } from './vault/refresh-token.entity';

/** Entities only map rows to objects. The tables themselves come from migrations/. */
export const ENTITIES = [
  AddressEntity,
  AdminSession,
  AlertDelivery,
  AuditEvent,
  AuthorityEntity,
  AuthVersion,
  CurrentDocument,
  FleetDay,
  HostEntity,
  HostDay,
  HostMonth,
  HostTotal,
  HostUser,
  ImportedItem,
  InstallToken,
  JobState,
  JoinKeyEntity,
  MemoryEntity,
  PastVersion,
  PriceChange,
  QuotaReadingRow,
  RefreshTokenEntity,
  RevokedKey,
  RowCount,
  Setting,
  UsageEntry,
  UsageIngest,
  UsageReceipt,
  WebhookEntity,
];
