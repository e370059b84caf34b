import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import { SealedColumn } from '../../platform/secrets/sealed-column';

/** Every server of the fleet serves those that its machine has. */
@Entity('addresses')
export class AddressEntity {
  @PrimaryGeneratedColumn() id!: number;
  @Column('varchar') url!: string;
  /** Null for all of the machine's IP addresses. */
  @Column('varchar', { nullable: true }) listensOn!: string | null;
  /** Tells a server that lacks the address that another one has it. */
  @Column('integer', { nullable: true }) servedAt!: number | null;
  @Column('integer') createdAt!: number;
}

/** There is one at most. */
@Entity('authority')
export class AuthorityEntity {
  @PrimaryColumn('integer') id!: number;
  @Column('text') certificate!: string;
  /** `AuthorityKeys` as JSON. */
  @SealedColumn('authority') sealedKeys!: string;
}
