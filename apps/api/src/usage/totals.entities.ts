import { Column, Entity, PrimaryColumn } from 'typeorm';

/** Running sums, added to in the transaction that stores an entry, so that no dashboard has to read entries. */
export abstract class Sums {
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

@Entity('usage_fleet_days')
export class FleetDay extends Sums {
  @PrimaryColumn('varchar') day!: string;
  /** Empty for entries that name no model. */
  @PrimaryColumn('varchar') model!: string;
}

@Entity('usage_host_days')
export class HostDay extends Sums {
  @PrimaryColumn('integer') hostId!: number;
  @PrimaryColumn('varchar') day!: string;
  @PrimaryColumn('varchar') model!: string;
  @Column('varchar') fqdn!: string;
}

@Entity('usage_host_totals')
export class HostTotal extends Sums {
  @PrimaryColumn('integer') hostId!: number;
  @Column('varchar') fqdn!: string;
}
