import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('jobs')
export class JobState {
  @PrimaryColumn('varchar') name!: string;
  @Column('integer') dueAt!: number;
  /** While this is in the future a server is running the job, and no other may, even when forced. */
  @Column('integer') leasedUntil!: number;
  /** In a row. */
  @Column('integer') failures!: number;
  /** The clock of whoever set those times. If that was ahead, they do not hold. */
  @Column('integer', { nullable: true }) writtenAt!: number | null;
}
