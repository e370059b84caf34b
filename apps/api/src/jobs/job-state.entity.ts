import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('jobs')
export class JobState {
  @PrimaryColumn('varchar') name!: string;
  /** Also the lease: the server that takes a run moves this on, so that no other takes it. */
  @Column('integer') dueAt!: number;
  /** In a row. */
  @Column('integer') failures!: number;
}
