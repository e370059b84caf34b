import type { DocumentVersionInfo } from '@codex-fleet/contracts';
import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Row } from '../../../platform/database/transaction';
import { SealedColumn } from '../../../platform/secrets/sealed-column';

abstract class RevisionColumns {
  @PrimaryGeneratedColumn() id!: number;
  /** `<kind>/<name in lower case>`, which is what identifies a document. */
  @Column('varchar') path!: string;
  @Column('varchar') kind!: DocumentVersionInfo['kind'];
  @Column('varchar') name!: string;
  @Column('varchar') sha256!: string;
  @Column('integer') sizeBytes!: number;
  /** Encrypted, because a config can hold the tokens of other MCP servers. */
  @SealedColumn('document') sealedBody!: string;
  @Column('text', { nullable: true }) description!: string | null;
  @Column('text', { nullable: true }) argumentHint!: string | null;
  @Column('boolean') retired!: boolean;
  @Column('text') author!: string;
  @Column('integer', { nullable: true }) sourceHostId!: number | null;
  @Column('integer') savedAt!: number;
}

export type Revision = Row<RevisionColumns>;

/** Each document as it stands. */
@Entity('documents')
export class CurrentDocument extends RevisionColumns {}

/** Every state that a document has had, the present one included. */
@Entity('document_versions')
export class PastVersion extends RevisionColumns {}
