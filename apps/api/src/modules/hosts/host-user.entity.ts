import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('host_users')
export class HostUser {
  @PrimaryColumn('integer') hostId!: number;
  @PrimaryColumn('varchar') username!: string;
  @Column('varchar', { nullable: true }) hostname!: string | null;
  @Column('integer') firstSeen!: number;
  @Column('integer') lastSeen!: number;
}
