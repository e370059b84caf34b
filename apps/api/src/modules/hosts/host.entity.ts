import type { CredentialMode } from '@codex-fleet/contracts';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Row } from '../../platform/database/transaction';
import { SealedColumn } from '../../platform/secrets/sealed-column';

@Entity('hosts')
export class HostEntity {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') fqdn!: string;
  /** In lower case, which is how names are compared. */
  @Column('varchar') foldedFqdn!: string;
  @Column('varchar') keyHash!: string;
  /** Kept so that the key can be baked into `cdx`. Callers are found by `keyHash`. */
  @SealedColumn('host key') sealedKey!: string;

  @Column('varchar', { nullable: true }) ip!: string | null;
  @Column('boolean') allowRoamingIps!: boolean;
  @Column('boolean') forceIpv4!: boolean;
  @Column('boolean') secure!: boolean;
  @Column('boolean') vip!: boolean;
  /** Null until the host first calls `/sync` or an admin chooses, and `shared` meanwhile. */
  @Column('varchar', { nullable: true }) credentialMode!: CredentialMode | null;
  @Column('integer', { nullable: true }) insecureEnabledUntil!: number | null;
  @Column('integer', { nullable: true }) insecureWindowMinutes!: number | null;
  @Column('varchar', { nullable: true }) clientVersionOverride!: string | null;
  @Column('varchar', { nullable: true }) modelOverride!: string | null;
  @Column('varchar', { nullable: true }) reasoningEffortOverride!: string | null;
  /** A temporary host is removed once it has been idle for so long. */
  @Column('integer', { nullable: true }) idleLimitMinutes!: number | null;
  /** Its cdx does not check the server's certificate. */
  @Column('boolean') skipsTlsChecks!: boolean;
  /** The PHP server's wrapper on it is offered no cdx, so it does not replace itself. */
  @Column('boolean') keepsOldWrapper!: boolean;
  @Column('integer', { nullable: true }) joinKeyId!: number | null;
  @Column('boolean') ephemeral!: boolean;

  @Column('varchar', { nullable: true }) refusedIp!: string | null;
  @Column('integer', { nullable: true }) refusedAt!: number | null;
  /** The server's address as the host's cdx has it. */
  @Column('varchar', { nullable: true }) serverUrl!: string | null;
  @Column('varchar', { nullable: true }) movingTo!: string | null;
  /** Another address of the server may be reached from another address of the host. */
  @Column('integer', { nullable: true }) rebindUntil!: number | null;

  /** Null for a host without the service. */
  @Column('integer', { nullable: true }) onlineUntil!: number | null;
  /** Which server has its link. Null while it polls. */
  @Column('varchar', { nullable: true }) linkedTo!: string | null;
  @Column('integer', { nullable: true }) tokenExpiresAt!: number | null;
  @Column('integer', { nullable: true }) tokenWarningAt!: number | null;

  @Column('varchar', { nullable: true }) clientVersion!: string | null;
  @Column('varchar', { nullable: true }) wrapperVersion!: string | null;
  @Column('varchar', { nullable: true }) lastRefresh!: string | null;
  /** Of the logins that this host was told about, newest first. */
  @Column('simple-array') recentDigests!: string[];
  @Column('integer') apiCalls!: number;
  @Column('integer', { nullable: true }) lastSeenAt!: number | null;
  @Column('integer') createdAt!: number;
  @Column('integer') updatedAt!: number;
}

/** In place of the sealed key of an imported host of which only the hash was kept, until the host first calls. */
export const UNKNOWN_KEY = '';

export type Host = Row<HostEntity>;

export const NOT_REFUSED = { refusedIp: null, refusedAt: null } satisfies Partial<Host>;

/** What a host has until its key is first used. */
export const UNUSED_KEY = {
  ...NOT_REFUSED,
  serverUrl: null,
  movingTo: null,
  rebindUntil: null,
  onlineUntil: null,
  linkedTo: null,
  tokenExpiresAt: null,
  tokenWarningAt: null,
} satisfies Partial<Host>;

/** Anyone who has a join key can make such a host, so it may only use what the fleet has. */
export const hasJoined = ({ joinKeyId }: Host): boolean => joinKeyId !== null;

export const modeOf = (host: Host): CredentialMode => host.credentialMode ?? 'shared';

/** The PHP server's wrapper has dates for versions, such as 2025.12.13-02. */
export const runsCdx = ({ wrapperVersion }: Pick<Host, 'wrapperVersion'>): boolean =>
  /^\d{1,3}\./.test(wrapperVersion ?? '');
