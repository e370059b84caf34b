import { ApiError } from '@codex-fleet/backend/api-error';
import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import type { AddAddressRequest, AddedAddress, WrapperSettings } from '@codex-fleet/contracts';
import { Cached } from '@codex-fleet/util/cached';
import { InOrder } from '@codex-fleet/util/in-order';
import { shellQuote } from '@codex-fleet/util/shell-quote';
import { isWithin, MINUTE, SECOND, wireTime } from '@codex-fleet/util/time';
import { hostnameOf } from '@codex-fleet/util/url';
import { Inject, Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { In } from 'typeorm';
import { AuditService } from '../../platform/audit/audit.service';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import { outageIn } from '../../platform/database/outage';
import type { Row } from '../../platform/database/transaction';
import { SettingsService } from '../../platform/settings/settings.service';
import { AddressEntity } from './address.entities';
import { AuthorityService } from './authority.service';
import { CLOSED_ADDRESSES, whomClosingCutOff } from './closed-addresses';
import { Listeners } from './listeners';
import { parseAddress, urlOf } from './parse-address';
import { placeAddress } from './place-address';

export const MAX_ADDRESSES = 32;

/** Keeps the list of added addresses, and has this server serve them. */
@Injectable()
export class AddressesService {
  private readonly changes = new InOrder();
  private readonly stored = new Cached(500, () => this.database.reader.find(AddressEntity, { order: { id: 'DESC' } }));
  private failures = new Map<string, string>();
  private isServing = false;

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly authority: AuthorityService,
    private readonly listeners: Listeners,
    private readonly settings: SettingsService,
    private readonly audit: AuditService,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** @param listen an address to add, or `off` to forget all, before any is opened */
  async start(listen?: AddAddressRequest | 'off'): Promise<void> {
    if (listen === 'off') for (const { id } of await this.stored.get()) await this.remove(id);
    this.isServing = true;
    await this.changes.run(() => this.serveStored());
    if (!listen || listen === 'off') return;
    const parsed = parseAddress(listen.address);
    // A unit keeps the flag, and may start before its VPN is up.
    const isRemembered = parsed && (await this.stored.get()).some(({ url }) => url === urlOf(parsed));
    await this.add(listen).catch((error: unknown) => {
      if (!(isRemembered && error instanceof ApiError)) throw error;
    });
  }

  stop(): Promise<void> {
    this.isServing = false;
    return this.changes.run(() => this.listeners.closeAll());
  }

  /** Takes up another server's changes, an interface that has come up or gone, and a leaf that is due. */
  @Interval(5 * SECOND)
  async keepServing(): Promise<void> {
    if (!this.isServing) return;
    await this.changes
      .run(() => this.serveStored())
      .catch((err: unknown) => {
        if (!outageIn(err)) this.logger.error({ err }, 'Could not update the added addresses');
      });
  }

  /** The newest first. */
  async added(): Promise<AddedAddress[]> {
    return Promise.all((await this.stored.get()).map((address) => this.describe(address)));
  }

  /** What keeps hosts from an address that they have. */
  async problems(): Promise<string[]> {
    const added = await this.added();
    const closed = (await this.settings.get(CLOSED_ADDRESSES)).filter(({ url }) =>
      added.every((each) => each.url !== url),
    );
    const cutOff = await whomClosingCutOff(closed, (sql, ...parameters) => this.database.reader.query(sql, parameters));
    return [...added.flatMap(({ problem }) => problem ?? []), ...cutOff];
  }

  /** Stores it only once it is served. One that exists becomes the newest. */
  add(request: AddAddressRequest): Promise<AddedAddress> {
    return this.changes.run(async () => {
      const wanted = await placeAddress(request, this.config.env.PUBLIC_BASE_URL);
      const { url, listensOn } = wanted;
      const stored = await this.stored.get();
      const others = stored.filter((each) => each.url !== url);
      if (others.length >= MAX_ADDRESSES)
        throw new ApiError(422, `The server has ${MAX_ADDRESSES} added addresses. Remove one first`);
      try {
        const reason = (await this.listeners.serve([wanted, ...others])).get(url);
        if (reason) throw new ApiError(422, `Cannot serve ${url}: ${reason}`);
        const [newest] = stored;
        if (newest?.url === url && newest.listensOn === listensOn) return await this.describe(newest, null);
        const row = { ...wanted, servedAt: Date.now(), createdAt: Date.now() };
        const id = await this.database.write(async (tx) => {
          await tx.lock('addresses');
          await tx.manager.delete(AddressEntity, { url });
          this.audit.record(tx, 'admin.address.add', null, { url });
          return tx.insert(AddressEntity, row);
        });
        return await this.describe({ id, ...row }, null);
      } finally {
        this.stored.forget();
        await this.serveStored();
      }
    });
  }

  remove(id: number): Promise<void> {
    return this.changes.run(async () => {
      const address = await this.database.reader.findOneBy(AddressEntity, { id });
      if (!address) throw new ApiError(404, 'Address not found');
      await this.database.write(async (tx) => {
        await tx.manager.delete(AddressEntity, id);
        await this.settings.update(tx, CLOSED_ADDRESSES, (closed) =>
          [{ url: address.url, at: Date.now() }, ...closed.filter(({ url }) => url !== address.url)].slice(
            0,
            MAX_ADDRESSES,
          ),
        );
        this.audit.record(tx, 'admin.address.delete', null, { url: address.url });
      });
      this.stored.forget();
      await this.serveStored();
    });
  }

  /** For an address that is added, or that has led a caller to one that is. */
  async pinAt(url: string): Promise<string | null> {
    return this.listeners.hasGivenCertificate(hostnameOf(url)) ? null : (await this.authority.findOrCreate()).pin;
  }

  /** Whom a `cdx` with this address trusts. At any other than an added one, the fleet may be found again after a move. */
  async trustAt(url: string): Promise<Pick<WrapperSettings, 'authority' | 'isPinned'>> {
    const authority = url.startsWith('https:') && (await this.authority.find());
    if (!authority) return {};
    const isAdded = (await this.stored.get()).some((address) => address.url === url);
    return { authority: authority.certificate, isPinned: (isAdded && (await this.pinAt(url)) !== null) || undefined };
  }

  private async serveStored(): Promise<void> {
    if (!this.isServing) return;
    const stored = await this.stored.get();
    const before = this.failures;
    this.failures = await this.listeners.serve(stored);
    for (const [url, reason] of this.failures)
      if (before.get(url) !== reason) this.logger.warn(`This server does not serve ${url}: ${reason}`);

    if (!this.config.env.DATABASE_URL) return;
    const now = Date.now();
    const due = stored.filter(({ url, servedAt }) => !this.failures.has(url) && !isWithin(servedAt ?? 0, MINUTE, now));
    if (due.length > 0)
      await this.database.write(({ manager }) =>
        manager.update(AddressEntity, { id: In(due.map(({ id }) => id)) }, { servedAt: now }),
      );
  }

  private problemOf({ url, servedAt }: Row<AddressEntity>): string | null {
    const reason = this.failures.get(url);
    const isServedElsewhere = this.config.env.DATABASE_URL && isWithin(servedAt ?? 0, 2 * MINUTE, Date.now());
    if (!reason || isServedElsewhere) return null;
    return `The server does not serve ${url}, because ${reason}. It keeps trying. If that is for good, point its hosts at another address, and remove it.`;
  }

  private async describe(address: Row<AddressEntity>, problem = this.problemOf(address)): Promise<AddedAddress> {
    const { id, url, listensOn, createdAt } = address;
    const pin = await this.pinAt(url);
    const move_command = `cdx --move-to ${shellQuote(url)}${pin ? ` --pin ${shellQuote(pin)}` : ''}`;
    return { id, url, listens_on: listensOn, pin, problem, move_command, created_at: wireTime(createdAt) };
  }
}
