import { ApiError } from '@codex-fleet/backend/api-error';
import type {
  ConfigSettings,
  DocumentChange,
  DocumentFacts,
  DocumentResponse,
  SaveStatus,
} from '@codex-fleet/contracts';
import { Cached } from '@codex-fleet/util/cached';
import { recordOf } from '@codex-fleet/util/collections';
import { sha256 } from '@codex-fleet/util/sha256';
import { wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { LessThan } from 'typeorm';
import { AuditService } from '../../../platform/audit/audit.service';
import { Database } from '../../../platform/database/database';
import type { Transaction } from '../../../platform/database/transaction';
import { SecretBox } from '../../../platform/secrets/secret-box';
import type { Author } from './author';
import { refusalOfCommand } from './command-limit';
import { CurrentDocument, PastVersion, type Revision } from './document.entities';
import { trimHostHistory } from './host-history';

export type DocumentName = Pick<Revision, 'kind' | 'name'>;
export type Summary = Omit<Revision, 'sealedBody'>;

export interface Body {
  content: string;
  settings?: ConfigSettings;
}

/** Everything about a document that a save can change. */
export type Draft = Body & Partial<Pick<Revision, 'description' | 'argumentHint' | 'retired'>>;

export const AGENTS: DocumentName = { kind: 'agents', name: 'AGENTS.md' };
export const CONFIG: DocumentName = { kind: 'config', name: 'config.toml' };
export const slashCommand = (name: string): DocumentName => ({ kind: 'slash', name });

export const factsOf = (revision: Summary): DocumentFacts => ({
  sha256: revision.sha256,
  updated_at: wireTime(revision.savedAt),
  size_bytes: revision.sizeBytes,
});

/** A draft with nothing left out, so that two can be compared. */
export const stateOf = ({ content, settings, description = null, argumentHint = null, retired = false }: Draft) => ({
  content,
  settings,
  description,
  argumentHint,
  retired,
});

// Hosts may have file systems that ignore case, so names that differ only in case are one document.
const pathOf = ({ kind, name }: DocumentName): string => `${kind}/${name.toLowerCase()}`;

const WITHOUT_BODY = recordOf<keyof Summary, true>(
  [
    'id',
    'path',
    'kind',
    'name',
    'sha256',
    'sizeBytes',
    'description',
    'argumentHint',
    'retired',
    'author',
    'sourceHostId',
    'savedAt',
  ],
  () => true,
);

/** Keeps the fleet's documents, each with its history. */
@Injectable()
export class DocumentStore {
  private readonly live = new Cached(500, () =>
    this.database.reader.find(CurrentDocument, {
      select: WITHOUT_BODY,
      where: { retired: false },
      order: { path: 'ASC' },
    }),
  );

  constructor(
    private readonly database: Database,
    private readonly secrets: SecretBox,
    private readonly audit: AuditService,
  ) {}

  /** A retired document counts as absent. */
  find(name: DocumentName): Promise<Revision | null> {
    return this.database.reader.findOneBy(CurrentDocument, { path: pathOf(name), retired: false });
  }

  async show(name: DocumentName): Promise<DocumentResponse> {
    const current = await this.find(name);
    return current ? { status: 'ok', ...factsOf(current), ...this.open(current) } : { status: 'missing' };
  }

  list(kind: Revision['kind']): Promise<Summary[]> {
    return this.database.reader.find(CurrentDocument, {
      select: WITHOUT_BODY,
      where: { kind },
      order: { path: 'ASC' },
    });
  }

  /** Every document that is not retired. Another server's change shows within half a second. */
  summaries(): Promise<Summary[]> {
    return this.live.get();
  }

  history(name: DocumentName, limit: number, before = Number.MAX_SAFE_INTEGER): Promise<Summary[]> {
    const where = { path: pathOf(name), id: LessThan(before) };
    return this.database.reader.find(PastVersion, { select: WITHOUT_BODY, where, order: { id: 'DESC' }, take: limit });
  }

  async version(id: number): Promise<Revision> {
    const version = await this.database.reader.findOneBy(PastVersion, { id });
    if (!version) throw new ApiError(404, 'Version not found');
    return version;
  }

  open(revision: Revision): Body {
    return JSON.parse(this.secrets.open('document', revision.sealedBody)) as Body;
  }

  draftOf(revision: Revision): Draft {
    return { ...this.open(revision), description: revision.description, argumentHint: revision.argumentHint };
  }

  stateOf(revision: Revision): ReturnType<typeof stateOf> {
    return stateOf({ ...this.draftOf(revision), retired: revision.retired });
  }

  /**
   * Reads the document and saves what `revise` makes of it, in one step.
   * @param revise may return a refusal, which is then thrown
   */
  async save(
    name: DocumentName,
    by: Author,
    revise: (current: Revision | null, tx: Transaction) => Draft | ApiError | Promise<Draft | ApiError>,
    action: DocumentChange = 'store',
  ): Promise<{ status: SaveStatus; saved: Revision }> {
    const outcome = await this.database.write(async (tx) => {
      const current = await this.lock(tx, name);
      const draft = await revise(current, tx);
      if (draft instanceof ApiError) return draft;
      const isSame = current && JSON.stringify(this.stateOf(current)) === JSON.stringify(stateOf(draft));
      const status: SaveStatus = isSame ? 'unchanged' : current ? 'updated' : 'created';
      const saved = isSame ? current : await this.putWithinLimits(tx, name, current, draft, by);
      if (saved instanceof ApiError) return saved;
      this.audit.record(tx, `${name.kind}.${action}`, by.sourceHostId, { name: name.name, status, author: by.author });
      return { status, saved };
    });
    if (outcome instanceof ApiError) throw outcome;
    return outcome;
  }

  /** Whether a retired document may have had this content. Once its history is erased, it may have had any. */
  async mayHaveHad({ manager }: Transaction, retired: Revision, content: string): Promise<boolean> {
    return retired.sizeBytes === 0 || manager.existsBy(PastVersion, { path: retired.path, sha256: sha256(content) });
  }

  /** Deletes every earlier version, and resolves to their number. A retired document keeps only its name, for hosts to remove it by. */
  async eraseHistory(name: DocumentName, by: Author): Promise<number> {
    const erased = await this.database.write(async (tx) => {
      const current = await this.lock(tx, name);
      if (!current) return undefined;
      const { path } = current;
      if (current.retired)
        await this.put(tx, name, { content: '', retired: true }, { ...by, savedAt: current.savedAt });
      const newest = (await tx.manager.maximum(PastVersion, 'id', { path })) ?? 0;
      const versions = (await tx.manager.delete(PastVersion, { path, id: LessThan(newest) })).affected ?? 0;
      this.audit.record(tx, 'document.erase_history', null, { name: current.name, versions, author: by.author });
      return versions;
    });
    if (erased === undefined) throw new ApiError(404, 'Document not found');
    return erased;
  }

  /** The document, retired or not, which no other server can change until this write has committed. */
  async lock(tx: Transaction, name: DocumentName): Promise<Revision | null> {
    await tx.lock('documents');
    return tx.manager.findOneBy(CurrentDocument, { path: pathOf(name) });
  }

  /** Adds a version, and makes it the current one. */
  async put(
    tx: Transaction,
    name: DocumentName,
    draft: Draft,
    origin: Author & { savedAt: number },
  ): Promise<Revision> {
    const current = await this.lock(tx, name);
    const { content, settings, ...labels } = stateOf(draft);
    const row = {
      kind: name.kind,
      name: current?.name ?? name.name,
      path: pathOf(name),
      sha256: sha256(content),
      sizeBytes: Buffer.byteLength(content),
      sealedBody: this.secrets.seal('document', JSON.stringify({ content, settings })),
      ...labels,
      ...origin,
    };
    tx.afterCommit(() => this.live.forget());
    await tx.insert(PastVersion, row);
    if (current) await tx.manager.update(CurrentDocument, current.id, row);
    return { ...row, id: current?.id ?? (await tx.insert(CurrentDocument, row)) };
  }

  async logDelivery(host: { id: number }, { kind, name }: DocumentName): Promise<void> {
    await this.database.write((tx) => this.audit.record(tx, `${kind}.retrieve`, host.id, { name }));
  }

  /** Only a host has limits, and it can save nothing but slash commands. */
  private async putWithinLimits(
    tx: Transaction,
    name: DocumentName,
    current: Revision | null,
    draft: Draft,
    by: Author,
  ): Promise<Revision | ApiError> {
    const [hostId, origin] = [by.sourceHostId, { ...by, savedAt: Date.now() }];
    if (hostId === null) return this.put(tx, name, draft, origin);

    const refusal = await refusalOfCommand(tx, hostId, current, draft.content);
    if (refusal) return refusal;
    const saved = await this.put(tx, name, draft, origin);
    const versions = await trimHostHistory(tx, hostId, saved);
    if (versions > 0) this.audit.record(tx, 'slash.history_trimmed', hostId, { versions });
    return saved;
  }
}
