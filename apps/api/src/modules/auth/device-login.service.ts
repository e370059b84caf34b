import { ApiError, ValidationFailed } from '@codex-fleet/backend/api-error';
import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { AppServerError } from '@codex-fleet/codex';
import { describeError, type DeviceLoginResponse } from '@codex-fleet/contracts';
import { type DeviceCode, maskTokens, type PrivateCodex, signInWithDeviceCode } from '@codex-fleet/runner';
import { isWithinLifetime, MINUTE, SECOND, wireTime } from '@codex-fleet/util/time';
import { Inject, Injectable, type OnModuleDestroy } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { AuditService } from '../../platform/audit/audit.service';
import { Database } from '../../platform/database/database';
import type { Transaction } from '../../platform/database/transaction';
import { type SettingKey, SettingsService } from '../../platform/settings/settings.service';
import { ConfiguredRunner } from '../runner/configured-runner';
import { datedAt } from '../vault/canonicalize';
import { dateOfNewLogin } from '../vault/login-dates';
import { LoginVault } from '../vault/login-vault';
import { LoginIntake } from './login-intake';

/** As long as OpenAI keeps a code. */
const CODE_LIFETIME = 15 * MINUTE;
const LATEST: SettingKey<DeviceLoginResponse | null> = { name: 'device_login', fallback: null };

type Ending = Pick<DeviceLoginResponse, 'status' | 'error'>;

/** Signs the fleet in with a device code. There is one sign-in at a time, which any server can show or cancel. */
@Injectable()
export class DeviceLoginService implements OnModuleDestroy {
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<void>>();

  constructor(
    private readonly database: Database,
    private readonly settings: SettingsService,
    private readonly configuredRunner: ConfiguredRunner,
    private readonly vault: LoginVault,
    private readonly intake: LoginIntake,
    private readonly audit: AuditService,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Resolves as soon as there is a code. It takes the place of any sign-in that is still pending. */
  start(): Promise<DeviceLoginResponse> {
    const { codex } = this.configuredRunner;
    if (!codex) throw new ApiError(503, 'With AUTH_RUNNER=off the server cannot sign in. Upload an auth.json.');
    return new Promise((resolve, reject) => {
      const run = this.signIn(codex, resolve)
        .then((error) => reject(new ApiError(502, `The sign-in could not be started: ${String(error)}`)))
        .catch((err: unknown) => {
          this.logger.error({ err }, 'The sign-in failed');
          reject(new ApiError(500, 'Unexpected error'));
        })
        .finally(() => this.running.delete(run));
      this.running.add(run);
    });
  }

  async latest(): Promise<DeviceLoginResponse> {
    const latest = await this.settings.get(LATEST);
    if (!latest) throw new ApiError(404, 'No sign-in has been started');
    const hasLapsed =
      latest.status === 'pending' && !isWithinLifetime(Date.parse(latest.expires_at), CODE_LIFETIME, Date.now());
    return hasLapsed ? { ...latest, status: 'failed', error: 'The code has expired' } : latest;
  }

  async cancel(): Promise<DeviceLoginResponse> {
    const { id } = await this.latest();
    await this.database.write((tx) => this.end(tx, id, { status: 'cancelled', error: null }));
    return this.latest();
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.running);
  }

  /** Resolves to why it failed, if it did. */
  private async signIn(
    codex: PrivateCodex,
    announce: (pending: DeviceLoginResponse) => void,
  ): Promise<string | undefined> {
    const id = randomUUID();
    const unwanted = new AbortController();
    let watch: NodeJS.Timeout | undefined;
    const show = async (code: DeviceCode) => {
      announce(await this.publish(id, code));
      watch = setInterval(() => void this.abortUnlessPending(id, unwanted), SECOND);
    };

    try {
      const stopping = AbortSignal.any([this.stopping.signal, unwanted.signal]);
      const auth = await signInWithDeviceCode(codex, { seconds: CODE_LIFETIME / SECOND, stopping, show });
      const chosen = this.vault.prepare(datedAt({ auth }, dateOfNewLogin(auth, Date.now())).auth);
      await this.database.write(async (tx) => {
        if (await this.end(tx, id, { status: 'signed_in', error: null }))
          await this.intake.fromAdmin(tx, chosen, { source: 'sign-in' }, 'chosen');
      });
      return undefined;
    } catch (thrown) {
      if (!(thrown instanceof AppServerError || thrown instanceof ValidationFailed)) throw thrown;
      const error = maskTokens(describeError(thrown));
      await this.database.write((tx) => this.end(tx, id, { status: 'failed', error }));
      return error;
    } finally {
      clearInterval(watch);
    }
  }

  private async publish(id: string, { verificationUrl, userCode }: DeviceCode): Promise<DeviceLoginResponse> {
    const pending: DeviceLoginResponse = {
      id,
      status: 'pending',
      verification_url: verificationUrl,
      user_code: userCode,
      expires_at: wireTime(Date.now() + CODE_LIFETIME),
      error: null,
    };
    await this.database.write((tx) => {
      this.audit.record(tx, 'admin.login.start', null);
      return this.settings.update(tx, LATEST, () => pending);
    });
    return pending;
  }

  private async abortUnlessPending(id: string, unwanted: AbortController): Promise<void> {
    const latest = await this.latest().catch(() => undefined);
    if (latest && (latest.id !== id || latest.status !== 'pending')) unwanted.abort();
  }

  /** Resolves to whether it was still pending, so that a cancelled sign-in never replaces the login. */
  private async end(tx: Transaction, id: string, ending: Ending): Promise<boolean> {
    let wasPending = false;
    await this.settings.update(tx, LATEST, (latest) => {
      wasPending = latest?.id === id && latest.status === 'pending';
      return latest && wasPending ? { ...latest, ...ending } : latest;
    });
    return wasPending;
  }
}
