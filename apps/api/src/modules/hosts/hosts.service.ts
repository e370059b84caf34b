import type { AuditAction, HostChange, HostFilter } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { Injectable } from '@nestjs/common';
import { type FindOptionsWhere, In } from 'typeorm';
import { type AuditDetails, AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { sharedRead } from '../../platform/database/shared-read';
import type { Transaction } from '../../platform/database/transaction';
import { SecretBox } from '../../platform/secrets/secret-box';
import { forgetFutureTimes } from './future-times';
import { HostChanges } from './host-changes';
import { hostNotFound } from './host-errors';
import { type HostSelection, whereFor } from './host-filters';
import { type Host, HostEntity, UNKNOWN_KEY } from './host.entity';
import { RevokedKey } from './revoked-key.entity';

export interface HostIndexRow {
  id: number;
  name: string;
  ip: string | null;
  codex: string | null;
  seen: number | null;
}

export type HostHook = (tx: Transaction, host: Host) => Promise<unknown>;

@Injectable()
export class HostsService {
  private readonly byKeyHash = sharedRead(async (hashes: string[]) => {
    const hosts = await this.database.findAnyOf(HostEntity, 'key_hash', hashes);
    return new Map(hosts.map((host): [string, Host] => [host.keyHash, host]));
  });
  // Shared too, because even a blocked address has its keys looked up.
  private readonly revoked = sharedRead(async (hashes: string[]) => {
    const keys = await this.database.findAnyOf(RevokedKey, 'key_hash', hashes);
    return new Map(keys.map(({ keyHash }) => [keyHash, true]));
  });

  constructor(
    private readonly database: Database,
    private readonly secrets: SecretBox,
    private readonly audit: AuditService,
    private readonly changes: HostChanges,
  ) {}

  /** Whatever is presented gets hashed, so a stolen hash opens nothing. */
  async findByKey(apiKey: string): Promise<Host | null> {
    const keyHash = sha256(apiKey);
    const host = await this.byKeyHash(keyHash);
    if (!host) return null;
    // A copy, because callers that came together with one key were given one object.
    if (host.sealedKey !== UNKNOWN_KEY) return { ...host };
    const sealedKey = this.secrets.seal('host key', apiKey);
    await this.database.write(({ manager }) => manager.update(HostEntity, { keyHash }, { sealedKey }));
    return { ...host, sealedKey };
  }

  async wasRevoked(apiKey: string): Promise<boolean> {
    return (await this.revoked(sha256(apiKey))) ?? false;
  }

  async get(id: number, manager = this.database.reader): Promise<Host> {
    const host = await manager.findOneBy(HostEntity, { id });
    if (!host) throw hostNotFound();
    return host;
  }

  /** With no filter, every host. */
  list(only?: HostFilter): Promise<Host[]> {
    const where = only && whereFor({ only }, Date.now());
    return this.database.reader.find(HostEntity, { where, order: { foldedFqdn: 'ASC' } });
  }

  /** The 10 with the latest of that time. */
  latest(only: HostFilter, by: 'refusedAt' | 'tokenExpiresAt'): Promise<Host[]> {
    const where = whereFor({ only }, Date.now());
    return this.database.reader.find(HostEntity, { where, order: { [by]: 'DESC' }, take: 10 });
  }

  /** What it takes to search and sort the hosts, which is far quicker to read than the hosts themselves. */
  index(selection: HostSelection): Promise<HostIndexRow[]> {
    return this.database.reader
      .createQueryBuilder(HostEntity, 'host')
      .select([
        'host.id AS id',
        'host.folded_fqdn AS name',
        'host.ip AS ip',
        'host.client_version AS codex',
        'host.last_seen_at AS seen',
      ])
      .where(whereFor(selection, Date.now()))
      .orderBy('host.folded_fqdn')
      .getRawMany();
  }

  /** In the order of the ids. */
  async getMany(ids: number[]): Promise<Host[]> {
    const hosts = await this.database.reader.findBy(HostEntity, { id: In(ids) });
    return ids.flatMap((id) => hosts.find((host) => host.id === id) ?? []);
  }

  async namesOf(ids: number[]): Promise<Map<number, string>> {
    const hosts = await this.database.reader.find(HostEntity, {
      select: { id: true, fqdn: true },
      where: { id: In(ids) },
    });
    return new Map(hosts.map(({ id, fqdn }) => [id, fqdn]));
  }

  count(only?: HostFilter): Promise<number> {
    return this.database.reader.countBy(HostEntity, whereFor({ only }, Date.now()));
  }

  hasAny(where: FindOptionsWhere<HostEntity>): Promise<boolean> {
    return this.database.reader.existsBy(HostEntity, where);
  }

  apiKeyOf(host: Host): string {
    return this.secrets.open('host key', host.sealedKey);
  }

  /** Applies an admin's change, which is logged as `admin.host.<action>`. */
  async change(id: number, action: HostChange, changes: Partial<Host>, details: AuditDetails = {}): Promise<Host> {
    const changed = await this.database.write(async (tx) => {
      await forgetFutureTimes(tx.manager, { id });
      const { affected } = await tx.manager.update(HostEntity, id, { ...changes, updatedAt: Date.now() });
      if (!affected) return undefined;
      this.changes.note(tx);
      this.audit.record(tx, `admin.host.${action}`, id, details);
      return this.get(id, tx.manager);
    });
    if (!changed) throw hostNotFound();
    return changed;
  }

  /** From now on the host gets no refresh token. */
  async broker(host: Host): Promise<Host> {
    await this.database.write(async (tx) => {
      await tx.manager.update(HostEntity, host.id, { credentialMode: 'brokered' });
      this.audit.record(tx, 'host.brokered', host.id);
    });
    return { ...host, credentialMode: 'brokered' };
  }

  /** The host's users, memories and install link go with it. Its usage and its log stay. */
  async remove(host: Host, action: 'host.delete' | 'admin.host.delete'): Promise<void> {
    await this.database.write((tx) => this.delete(tx, host, action));
  }

  async delete(tx: Transaction, host: Host, action: AuditAction, details?: AuditDetails): Promise<void> {
    const { affected } = await tx.manager.delete(HostEntity, host.id);
    if (!affected) return;
    await this.revokeKey(tx, host);
    this.audit.record(tx, action, host.id, { fqdn: host.fqdn, ...details });
  }

  async revokeKey(tx: Transaction, { keyHash, ephemeral, onlineUntil }: Host): Promise<void> {
    // Jobs end all the time, and each would have every server look at all of its links.
    if (!ephemeral || onlineUntil !== null) this.changes.note(tx);
    if (!(await tx.manager.existsBy(RevokedKey, { keyHash }))) await tx.manager.insert(RevokedKey, { keyHash });
  }
}
