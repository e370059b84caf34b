import { ApiError } from '@codex-fleet/backend/api-error';
import type { JoinKeyState, JoinResponse } from '@codex-fleet/contracts';
import { sha256 } from '@codex-fleet/util/sha256';
import { Injectable } from '@nestjs/common';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import { sharedRead } from '../../platform/database/shared-read';
import type { Transaction } from '../../platform/database/transaction';
import { RateLimitsService } from '../../platform/rate-limit/rate-limits.service';
import { HostsService } from '../hosts/hosts.service';
import { JoinKeyEntity, type StoredJoinKey } from '../hosts/join-key.entity';
import { RegistrationService } from '../hosts/registration.service';
import { stateOf } from './join-key-state';

const PROBLEMS: Record<Exclude<JoinKeyState, 'active'> | 'unknown', string> = {
  unknown: 'is unknown to this fleet',
  revoked: 'has been revoked',
  expired: 'has expired',
  used_up: 'has been used as often as it may be',
};

const refused = (state: keyof typeof PROBLEMS) =>
  new ApiError(state === 'unknown' ? 401 : 410, `This join key ${PROBLEMS[state]}. An admin can make a new one`, {
    details: { code: `join_key_${state}` },
  });

/** Trades a join key for a new host's key. */
@Injectable()
export class JoinService {
  // Shared, because even an address that is over its limit has its keys looked up.
  private readonly byKeyHash = sharedRead(async (hashes: string[]) => {
    const keys = await this.database.findAnyOf(JoinKeyEntity, 'key_hash', hashes);
    return new Map(keys.map((key) => [key.keyHash, key]));
  });

  constructor(
    private readonly database: Database,
    private readonly limits: RateLimitsService,
    private readonly registration: RegistrationService,
    private readonly hosts: HostsService,
    private readonly audit: AuditService,
  ) {}

  /** A key that has ended is no guess, or a pipeline that still has it would get its neighbours blocked. */
  async admit(secret: string, ip: string | undefined): Promise<StoredJoinKey> {
    const key = await this.byKeyHash(sha256(secret));
    await (key ? this.limits.countJoin(ip) : this.limits.countGuess(ip ?? ''));
    if (!key) throw refused('unknown');
    const state = stateOf(key, Date.now());
    if (state !== 'active') throw refused(state);
    return key;
  }

  async join(key: StoredJoinKey, name: string, ip: string | undefined): Promise<JoinResponse> {
    const outcome = await this.database.write(async (tx) => {
      const state = await this.spend(tx, key);
      if (state !== 'active') return refused(state);
      const host = await this.registration.join(tx, name, key);
      this.audit.record(tx, 'host.join', host.id, { fqdn: host.fqdn, join_key: key.name, ip });
      return host;
    });
    if (outcome instanceof Error) throw outcome;
    return { fqdn: outcome.fqdn, api_key: this.hosts.apiKeyOf(outcome) };
  }

  /** The first statement holds the row against other servers' joins and revocations. Resolves to the state before this use. */
  private async spend({ manager }: Transaction, { id }: StoredJoinKey): Promise<JoinKeyState> {
    await manager.query('UPDATE join_keys SET uses = uses WHERE id = ?', [id]);
    const state = stateOf(await manager.findOneByOrFail(JoinKeyEntity, { id }), Date.now());
    if (state === 'active') await manager.increment(JoinKeyEntity, { id }, 'uses', 1);
    return state;
  }
}
