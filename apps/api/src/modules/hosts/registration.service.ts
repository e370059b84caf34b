import { ApiError } from '@codex-fleet/backend/api-error';
import { IDLE_LIMIT_MINUTES, type RegisterHostRequest } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { MINUTE } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { In, IsNull } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import { SecretBox } from '../../platform/secrets/secret-box';
import { HostChanges } from './host-changes';
import { hostNotFound, nameTaken } from './host-errors';
import { type Host, HostEntity, UNUSED_KEY } from './host.entity';
import { type HostHook, HostsService } from './hosts.service';
import { PROVISIONING_MINUTES } from './insecure-window';
import { JoinKeyEntity } from './join-key.entity';

/** Held by whatever gives a host a name. */
const NAMES_LOCK = 'register';

const NEW_HOST = {
  secure: true,
  vip: false,
  allowRoamingIps: false,
  forceIpv4: false,
  credentialMode: null,
  insecureEnabledUntil: null,
  insecureWindowMinutes: null,
  clientVersionOverride: null,
  modelOverride: null,
  reasoningEffortOverride: null,
  idleLimitMinutes: null,
  clientVersion: null,
  wrapperVersion: null,
  lastRefresh: null,
  recentDigests: [],
  apiCalls: 0,
  lastSeenAt: null,
} satisfies Partial<Host>;

const EPHEMERAL = { ephemeral: true, allowRoamingIps: true, idleLimitMinutes: IDLE_LIMIT_MINUTES.least };

const named = (fqdn: string) => ({ fqdn, foldedFqdn: fqdn.toLowerCase() });

/** Usage is charted by name, so a host must not have that of an ephemeral key. */
async function namesOfJobs({ manager }: Transaction): Promise<string[]> {
  const keys = await manager.find(JoinKeyEntity, {
    select: { name: true },
    where: { ephemeral: true, revokedAt: IsNull() },
  });
  return keys.map(({ name }) => name.toLowerCase());
}

const nameOfJobs = (name: string) => new ApiError(422, `${name} is the name of an ephemeral join key. Choose another`);

/** Gives hosts their names and their keys. */
@Injectable()
export class RegistrationService {
  /** For modules that keep things for a host, to act in the transaction in which an admin adds one, or renames one. */
  readonly onCreated: HostHook[] = [];
  readonly onRenamed: HostHook[] = [];

  constructor(
    private readonly database: Database,
    private readonly secrets: SecretBox,
    private readonly hosts: HostsService,
    private readonly changes: HostChanges,
    private readonly audit: AuditService,
  ) {}

  /**
   * Creates the host, or gives the one of that name a new key. Its other settings stay unless they are given.
   * A refusal is returned, because the transaction is shared.
   */
  async register(tx: Transaction, request: RegisterHostRequest): Promise<Host | ApiError> {
    const name = named(request.fqdn);
    await tx.lock(NAMES_LOCK);
    const existing: Host | null = await tx.manager.findOneBy(HostEntity, { foldedFqdn: name.foldedFqdn });
    if (existing && request.replace === false) return nameTaken(existing.fqdn);
    if (!existing && (await namesOfJobs(tx)).includes(name.foldedFqdn)) return nameOfJobs(request.fqdn);

    // An ephemeral host's settings were no admin's choice.
    const before = existing && !existing.ephemeral ? existing : NEW_HOST;
    const { fqdn, secure = before.secure, vip = before.vip, roaming = before.allowRoamingIps } = request;
    const fields = {
      ...name,
      ...this.newKey(),
      secure,
      vip,
      allowRoamingIps: roaming,
      idleLimitMinutes: before.idleLimitMinutes,
      insecureEnabledUntil: secure ? null : Date.now() + PROVISIONING_MINUTES * MINUTE,
    };

    let host: Host;
    if (existing) {
      await this.hosts.revokeKey(tx, existing);
      await tx.manager.update(HostEntity, existing.id, fields);
      host = { ...existing, ...fields };
    } else {
      host = await this.insert(tx, { ...NEW_HOST, ...fields, createdAt: fields.updatedAt });
      for (const hook of this.onCreated) await hook(tx, host);
    }
    this.audit.record(tx, 'register', host.id, { fqdn, secure, vip, result: existing ? 'rotated' : 'created' });
    if (!secure) this.audit.record(tx, 'auth.insecure.initial_window', host.id, { minutes: PROVISIONING_MINUTES });
    return host;
  }

  /** Always a new host, which inherits nothing from any that has or had its name. */
  async join(tx: Transaction, wish: string, key: { id: number; ephemeral: boolean }): Promise<Host> {
    await tx.lock(NAMES_LOCK);
    return this.insert(tx, {
      ...NEW_HOST,
      ...named(await this.freeName(tx, wish, key.ephemeral ? [] : await namesOfJobs(tx))),
      ...this.newKey(),
      ...(key.ephemeral && EPHEMERAL),
      joinKeyId: key.id,
      credentialMode: 'brokered',
      createdAt: Date.now(),
    });
  }

  async rename(id: number, fqdn: string): Promise<Host> {
    const outcome = await this.database.write(async (tx) => {
      await tx.lock(NAMES_LOCK);
      const name = named(fqdn);
      const before: Host | null = await tx.manager.findOneBy(HostEntity, { id });
      const holder = await tx.manager.findOneBy(HostEntity, { foldedFqdn: name.foldedFqdn });
      if (!before) return hostNotFound();
      if (holder && holder.id !== id) return nameTaken(holder.fqdn);
      if (!holder && (await namesOfJobs(tx)).includes(name.foldedFqdn)) return nameOfJobs(fqdn);
      await tx.manager.update(HostEntity, id, name);
      const host = { ...before, ...name };
      for (const hook of this.onRenamed) await hook(tx, host);
      this.changes.note(tx);
      this.audit.record(tx, 'admin.host.rename', id, { fqdn, previous_fqdn: before.fqdn });
      return host;
    });
    if (outcome instanceof Error) throw outcome;
    return outcome;
  }

  /** Counts up to 9, so that thousands of jobs with one name cost one look-up each. */
  private async freeName({ manager }: Transaction, wish: string, reserved: string[]): Promise<string> {
    const names = [wish, ...Array.from({ length: 8 }, (_, index) => `${wish}-${index + 2}`)].map(named);
    const where = { foldedFqdn: In(names.map(({ foldedFqdn }) => foldedFqdn)) };
    const taken = await manager.find(HostEntity, { select: { foldedFqdn: true }, where });
    const free = names.find(
      (name) => !reserved.includes(name.foldedFqdn) && taken.every(({ foldedFqdn }) => foldedFqdn !== name.foldedFqdn),
    );
    return free?.fqdn ?? `${wish}-${randomBytes(6).toString('hex')}`;
  }

  private newKey() {
    const apiKey = randomBytes(32).toString('hex');
    return {
      ...UNUSED_KEY,
      keyHash: sha256(apiKey),
      sealedKey: this.secrets.seal('host key', apiKey),
      // The new key binds to its own first caller.
      ip: null,
      // The installer brings cdx, and checks the certificate.
      keepsOldWrapper: false,
      skipsTlsChecks: false,
      joinKeyId: null,
      ephemeral: false,
      updatedAt: Date.now(),
    };
  }

  private async insert(tx: Transaction, row: Omit<Host, 'id'>): Promise<Host> {
    return { ...row, id: await tx.insert(HostEntity, row) };
  }
}
