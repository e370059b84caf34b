import { Cached } from '@codex-fleet/util/cached';
import { pinOf } from '@codex-fleet/util/key-pin';
import { DAY, isWithin } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { createPublicKey } from 'node:crypto';
import { Database } from '../../platform/database/database';
import type { Row } from '../../platform/database/transaction';
import { SecretBox } from '../../platform/secrets/secret-box';
import { AuthorityEntity } from './address.entities';
import type { Authority, AuthorityKeys } from './certificates';

export interface Identity {
  cert: string;
  key: string;
}

type OpenedAuthority = Authority & { pin: string };

/** The fleet's own certificate authority, which is made when an address first needs it. */
@Injectable()
export class AuthorityService {
  private known?: OpenedAuthority;
  private leaf?: { names: string; issuedAt: number; identity: Identity };
  private readonly stored = new Cached(500, () => this.database.reader.findOneBy(AuthorityEntity, { id: 1 }));

  constructor(
    private readonly database: Database,
    private readonly secrets: SecretBox,
  ) {}

  async find(): Promise<OpenedAuthority | undefined> {
    if (this.known) return this.known;
    const row = await this.stored.get();
    return row ? this.open(row) : undefined;
  }

  async findOrCreate(): Promise<OpenedAuthority> {
    const found = await this.find();
    if (found) return found;
    const { certificate, ...keys } = await (await import('./certificates')).createAuthority();
    const made = { id: 1, certificate, sealedKeys: this.secrets.seal('authority', JSON.stringify(keys)) };
    return this.open(
      await this.database.write(async (tx): Promise<Row<AuthorityEntity>> => {
        await tx.lock('authority');
        const existing = await tx.manager.findOneBy(AuthorityEntity, { id: 1 });
        if (!existing) await tx.put(AuthorityEntity, [made]);
        return existing ?? made;
      }),
    );
  }

  /** The next address that needs one makes another. Only at start-up, because servers keep the one that they know. */
  async discard(): Promise<void> {
    await this.database.write(({ manager }) => manager.delete(AuthorityEntity, { id: 1 }));
    this.stored.forget();
    this.known = undefined;
  }

  /** The same object until the names change, or a day has passed. Each server issues its own, and stores none. */
  async identityFor(names: string[]): Promise<Identity> {
    const now = Date.now();
    if (this.leaf?.names !== names.join() || !isWithin(this.leaf.issuedAt, DAY, now)) {
      const authority = await this.findOrCreate();
      const cert = await (await import('./certificates')).issueChain(authority, names, now);
      this.leaf = { names: names.join(), issuedAt: now, identity: { cert, key: authority.leafKey } };
    }
    return this.leaf.identity;
  }

  private open({ certificate, sealedKeys }: Row<AuthorityEntity>): OpenedAuthority {
    const keys = JSON.parse(this.secrets.open('authority', sealedKeys)) as AuthorityKeys;
    return (this.known = { certificate, ...keys, pin: pinOf(createPublicKey(keys.leafKey)) });
  }
}
