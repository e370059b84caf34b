import { credentialFingerprint, isSameAccount } from '@codex-fleet/codex';
import type { LoginSource, StoreStatus } from '@codex-fleet/contracts';
import { refreshIdOf } from '@codex-fleet/runner';
import { instantToMillis } from '@codex-fleet/util/instant';
import type { JsonObject } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { type EntityManager, In } from 'typeorm';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { sharedRead } from '../../platform/database/shared-read';
import type { Transaction } from '../../platform/database/transaction';
import { SecretBox } from '../../platform/secrets/secret-box';
import { AuthVersion } from './auth-version.entity';
import { type CanonicalAuth, canonicalize, datedAfter, datedAt } from './canonicalize';
import { type Dated, decideStore, wouldLoseRefreshToken } from './compare-logins';
import { credibleDate } from './login-dates';
import { type HostCopy, isProven, sourceOf, type StoredLogin, toStoredLogin } from './stored-login';
import { TokenLedger } from './token-ledger';

const VERSIONS_KEPT = 10;

export interface Origin {
  source: LoginSource;
  hostId?: number;
}

export type OfferRefusal = 'spent' | 'access only';

export interface Offer<Why = OfferRefusal> {
  status: StoreStatus;
  /** What is canonical after the offer. */
  login: StoredLogin;
  /** Why it was turned down, if not for its date. */
  objection?: Why;
}

export const dated = (login: HostCopy): Dated => ({
  digest: login.digest,
  refreshedAt: credibleDate(login, Date.now()),
});

/** Holds the fleet's login, encrypted, with the versions before it. */
@Injectable()
export class LoginVault {
  /** Called once a new login is committed by this server. */
  readonly onChange: (() => void)[] = [];
  private lastOpened?: StoredLogin;
  private readonly committed = sharedRead(async () => new Map([['login', await this.read(this.database.reader)]]));

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly secrets: SecretBox,
    private readonly ledger: TokenLedger,
  ) {}

  /** Throws a validation error for a login that may not be stored. */
  prepare(auth: JsonObject): CanonicalAuth {
    return canonicalize(auth, this.config.env.TOKEN_MIN_LENGTH, Date.now());
  }

  current(): Promise<StoredLogin | undefined> {
    return this.committed('login');
  }

  /** The current login, which no other server can change until this write has committed. */
  async lock(tx: Transaction): Promise<StoredLogin | undefined> {
    await tx.lock('login');
    return this.read(tx.manager);
  }

  /** Newest first, the current one included. */
  async history(manager = this.database.reader): Promise<StoredLogin[]> {
    return (await manager.find(AuthVersion, { order: { id: 'DESC' } })).map((version) => this.open(version));
  }

  /**
   * Compares and writes in one step, so of any number of concurrent offers the newest wins.
   * @param derivedFrom the login that the offer was made from, which it replaces even with an equal time
   */
  async offer(tx: Transaction, offered: CanonicalAuth, origin: Origin, derivedFrom?: StoredLogin): Promise<Offer> {
    const login = await this.lock(tx);
    if (!login) return { status: 'updated', login: await this.add(tx, offered, origin) };
    // A refresh that was under way must not undo a move to another account.
    if (derivedFrom && login.digest !== derivedFrom.digest && !isSameAccount(login.auth, derivedFrom.auth))
      return { status: 'outdated', login };

    const status = decideStore(dated(login), offered, derivedFrom);
    if (status !== 'updated') return { status, login };
    const objection = await this.objectionTo(tx, offered, login);
    return objection
      ? { status: 'outdated', login, objection }
      : { status, login: await this.add(tx, offered, origin) };
  }

  /** Takes the login whatever its date or account, as when someone has chosen it. */
  async replace(tx: Transaction, chosen: CanonicalAuth, origin: Origin): Promise<Offer> {
    const login = await this.lock(tx);
    const objection = login && (await this.objectionTo(tx, chosen, login));
    if (objection) return { status: 'outdated', login, objection };
    return {
      status: 'updated',
      login: await this.add(tx, login ? datedAfter(chosen, dated(login).refreshedAt) : chosen, origin),
    };
  }

  /** Stores the result of a refresh. If the fleet has moved on meanwhile, it only enters the history. */
  async keepRefreshed(tx: Transaction, refreshed: CanonicalAuth, spentHash: string): Promise<StoreStatus> {
    const login = await this.lock(tx);
    const isKept =
      (login && credentialFingerprint(login.auth) === credentialFingerprint(refreshed.auth)) ||
      (await this.ledger.find(tx.manager, spentHash))?.state === 'spent';
    if (!login || isKept) return 'unchanged';
    await this.ledger.noteRefresh(tx, spentHash, refreshIdOf(refreshed.auth));
    const added = await this.add(tx, datedAfter(refreshed, dated(login).refreshedAt, 0), { source: 'refresh' });
    if (login.refreshTokenHash === spentHash) return 'updated';
    await this.putBack(tx, login, added, { source: login.source, hostId: login.sourceHostId ?? undefined });
    return 'outdated';
  }

  /** Makes an earlier login the current one again, dated after the one that it follows. */
  putBack(tx: Transaction, earlier: StoredLogin, current: StoredLogin, origin: Origin): Promise<StoredLogin> {
    return this.add(
      tx,
      datedAt(earlier, Math.max(Date.now(), instantToMillis(dated(current).refreshedAt) + 1)),
      origin,
    );
  }

  private async read(manager: EntityManager): Promise<StoredLogin | undefined> {
    const [newest] = await manager.query<{ id: number; digest: string }[]>(
      'SELECT id, digest FROM auth_versions ORDER BY id DESC LIMIT 1',
    );
    if (!newest) return undefined;
    if (this.lastOpened?.id === newest.id && this.lastOpened.digest === newest.digest) return this.lastOpened;
    const [version] = await manager.find(AuthVersion, { order: { id: 'DESC' }, take: 1 });
    return (this.lastOpened = version && this.open(version));
  }

  async objectionTo(tx: Transaction, { auth }: CanonicalAuth, login: StoredLogin): Promise<OfferRefusal | undefined> {
    if (wouldLoseRefreshToken(login.auth, auth)) return 'access only';
    return (await this.ledger.isSpent(tx.manager, refreshIdOf(auth))) ? 'spent' : undefined;
  }

  private async add(
    tx: Transaction,
    { digest, lastRefresh, json }: CanonicalAuth,
    origin: Origin,
  ): Promise<StoredLogin> {
    const version = {
      digest,
      lastRefresh,
      sealedBody: this.secrets.seal('auth.json', json),
      source: origin.source,
      sourceHostId: origin.hostId ?? null,
      createdAt: Date.now(),
    };
    const id = await tx.insert(AuthVersion, version);
    await this.trim(tx);
    for (const listener of this.onChange) tx.afterCommit(listener);
    return toStoredLogin({ id, ...version }, json);
  }

  /** However many logins hosts bring, the last proven one stays. */
  private async trim({ manager }: Transaction): Promise<void> {
    const versions = await manager.find(AuthVersion, {
      select: { id: true, source: true, sourceHostId: true },
      order: { id: 'DESC' },
    });
    const lastProven = versions.find((version) => isProven({ source: sourceOf(version) }));
    const ids = versions.slice(VERSIONS_KEPT).flatMap((version) => (version === lastProven ? [] : version.id));
    if (ids.length > 0) await manager.delete(AuthVersion, { id: In(ids) });
  }

  private open(version: AuthVersion): StoredLogin {
    return toStoredLogin(version, this.secrets.open('auth.json', version.sealedBody));
  }
}
