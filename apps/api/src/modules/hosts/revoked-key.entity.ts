import { Entity, PrimaryColumn } from 'typeorm';

/** Lets a host tell "you were shut out" from "this server has lost its data", where its login may be the last copy. */
@Entity('revoked_keys')
export class RevokedKey {
  @PrimaryColumn('varchar') keyHash!: string;
}
