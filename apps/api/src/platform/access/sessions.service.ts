import { ApiError } from '@codex-fleet/backend/api-error';
import { DAY, latestExpiry } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { randomBytes } from 'node:crypto';
import { Between, MoreThan } from 'typeorm';
import { AuditService } from '../audit/audit.service';
import { Database } from '../database/database';
import { JobsService } from '../jobs/jobs.service';
import { purge } from '../jobs/purge';
import { AdminSession } from './admin-session.entity';
import { AdminToken } from './admin-token';
import { verifyLoginCode } from './login-code';

export const SESSION_LIFETIME = 30 * DAY;

@Injectable()
export class SessionsService {
  constructor(
    private readonly database: Database,
    private readonly token: AdminToken,
    private readonly audit: AuditService,
    jobs: JobsService,
  ) {
    jobs.defineRetention('session retention', SESSION_LIFETIME / DAY, async (expiry) => {
      await this.closeMisdated();
      await purge(database, { entity: AdminSession }, expiry);
    });
  }

  /** Trades a link's code, or the admin token, for a session's secret. */
  async open(presented: string, ip: string | undefined): Promise<string> {
    const now = Date.now();
    const linkId = verifyLoginCode(this.token, presented, now) ?? null;
    if (!linkId && !this.token.matches(presented)) {
      throw new ApiError(401, 'That sign-in link or token is wrong or has expired');
    }

    const secret = randomBytes(32).toString('base64url');
    const opened = await this.database.write(async (tx) => {
      if (linkId && (await tx.manager.existsBy(AdminSession, { linkId }))) return false;
      await tx.insert(AdminSession, {
        secretHash: this.hash(secret),
        linkId,
        createdAt: now,
        expiresAt: now + SESSION_LIFETIME,
      });
      this.audit.record(tx, 'admin.sign_in', null, { with: linkId ? 'link' : 'token', ip });
      return true;
    });
    if (!opened) throw new ApiError(401, 'That sign-in link has been used already');
    return secret;
  }

  isOpen(secret: string): Promise<boolean> {
    const now = Date.now();
    return this.database.reader.existsBy(AdminSession, {
      secretHash: this.hash(secret),
      expiresAt: Between(now + 1, latestExpiry(SESSION_LIFETIME, now)),
    });
  }

  /** Keeps the row, or the link that opened the session would work again. */
  async close(secret: string): Promise<void> {
    await this.database.write(({ manager }) =>
      manager.update(AdminSession, { secretHash: this.hash(secret) }, { expiresAt: 0 }),
    );
  }

  /** A session from a clock that was ahead would open again when its date came. */
  private async closeMisdated(): Promise<void> {
    const misdated = { expiresAt: MoreThan(latestExpiry(SESSION_LIFETIME, Date.now())) };
    await this.database.write(({ manager }) => manager.update(AdminSession, misdated, { expiresAt: 0 }));
  }

  private hash(secret: string): string {
    return this.token.sign('session', secret);
  }
}
