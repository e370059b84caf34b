import { Column, Entity, PrimaryColumn } from 'typeorm';

/** How many rows a large table has, which MySQL could only tell by reading them all. */
@Entity('row_counts')
export class RowCount {
  @PrimaryColumn('varchar') name!: string;
  @Column('integer') amount!: number;
}
