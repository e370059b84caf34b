import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Row } from '../../platform/database/transaction';

/** Running sums, added to in the transaction that stores an entry, so that no dashboard has to read entries. */
abstract class SumColumns {
  @Column('integer') total!: number;
  @Column('integer') input!: number;
  @Column('integer') output!: number;
  @Column('integer') cached!: number;
  @Column('integer') cache_write!: number;
  @Column('integer') reasoning!: number;
  /** Costs are in millionths. */
  @Column('integer') input_cost!: number;
  @Column('integer') cached_cost!: number;
  @Column('integer') output_cost!: number;
  @Column('integer') events!: number;
  @Column('integer') unpriced_events!: number;
}

export type Sums = Row<SumColumns>;

@Entity('usage_fleet_days')
export class FleetDay extends SumColumns {
  @PrimaryColumn('varchar') day!: string;
  /** Empty for entries that name no model. */
  @PrimaryColumn('varchar') model!: string;
}

@Entity('usage_host_days')
export class HostDay extends SumColumns {
  @PrimaryColumn('integer') hostId!: number;
  @PrimaryColumn('varchar') day!: string;
  @PrimaryColumn('varchar') model!: string;
  @Column('varchar') fqdn!: string;
}

@Entity('usage_host_months')
export class HostMonth extends SumColumns {
  /** `YYYY-MM` */
  @PrimaryColumn('varchar') month!: string;
  @PrimaryColumn('integer') hostId!: number;
  @Column('varchar') fqdn!: string;
}

@Entity('usage_host_totals')
export class HostTotal extends SumColumns {
  @PrimaryColumn('integer') hostId!: number;
  @Column('varchar') fqdn!: string;
}
