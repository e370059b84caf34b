import { Column, Entity, PrimaryColumn } from 'typeorm';

@Entity('settings')
export class Setting {
  @PrimaryColumn('varchar') name!: string;
  /** JSON text. */
  @Column('text') value!: string;
  @Column('integer') updatedAt!: number;
}
