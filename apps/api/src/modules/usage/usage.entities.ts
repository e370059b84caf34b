import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';

/** Counts as a host reported them, so null where it gave none. */
abstract class Reported {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') hostId!: number;
  /** Kept here, because usage outlives its host. */
  @Column('varchar') fqdn!: string;
  @Column('integer', { nullable: true }) total!: number | null;
  @Column('integer', { nullable: true }) input!: number | null;
  @Column('integer', { nullable: true }) output!: number | null;
  @Column('integer', { nullable: true }) cached!: number | null;
  @Column('integer', { nullable: true }) cache_write!: number | null;
  @Column('integer', { nullable: true }) reasoning!: number | null;
  /** In millionths. Null while unpriced. */
  @Column('integer', { nullable: true }) cost!: number | null;
  @Column('integer') createdAt!: number;
}

/** One request to `/usage`. */
@Entity('usage_ingests')
export class UsageIngest extends Reported {
  @Column('varchar', { nullable: true }) clientIp!: string | null;
  @Column('integer') entries!: number;
  /** The entries as JSON text. */
  @Column('text') payload!: string;
}

/** One model response, or one whole run from a wrapper that cannot tell them apart. */
@Entity('usage_entries')
export class UsageEntry extends Reported {
  @Column('integer') ingestId!: number;
  @Column('varchar', { nullable: true }) model!: string | null;
  @Column('varchar', { nullable: true }) serviceTier!: string | null;
  @Column('varchar', { nullable: true }) threadId!: string | null;
  @Column('text', { nullable: true }) line!: string | null;
  @Column('integer') occurredAt!: number;
}

/** The id of an entry that has been counted. */
@Entity('usage_receipts')
export class UsageReceipt {
  @PrimaryColumn('varchar') id!: string;
  /** The report that it came in, which may have been dropped since. */
  @Column('integer', { nullable: true }) ingestId!: number | null;
}
