import type { ConfigValues, GatewayStatus } from '@codex-fleet/contracts/gateway';
import { LOGGER, type Logger } from '@codex-fleet/service/logger';
import { Inject, Injectable } from '@nestjs/common';
import { Codex, type Notification } from '../codex/codex';
import { GatewayConfig } from '../config/gateway-config';
import { EventLog } from '../events/event-log';
import { findEnrolment } from './find-enrolment';
import { Membership } from './membership';

/** What the rest of the gateway asks of the fleet. On a host that is not enrolled, it allows everything. */
@Injectable()
export class FleetService {
  private membership?: Membership;

  constructor(
    private readonly config: GatewayConfig,
    private readonly codex: Codex,
    private readonly log: EventLog,
    @Inject(LOGGER) private readonly logger: Logger,
  ) {}

  /** Must come before Codex starts. */
  async join(): Promise<void> {
    const enrolment = findEnrolment(this.config);
    if (!enrolment) return;
    const membership = new Membership(enrolment, this.config, this.codex, (message) => this.logger.warn(message));
    this.membership = membership;
    // Codex then neither reads nor writes auth.json.
    this.codex.setUp.args = ['-c', 'cli_auth_credentials_store="ephemeral"'];
    this.codex.setUp.prepare = (call) => membership.introduce(call);
    this.codex.answer('account/chatgptAuthTokens/refresh', async () => {
      await membership.check('renewal');
      return membership.login.tokens();
    });
    this.codex.on('notification', (notification) => this.hear(membership, notification));
    this.codex.on('down', () => membership.reportSoon());
    await membership.check('background');
  }

  async leave(): Promise<void> {
    await this.membership?.leave();
  }

  /** Throws unless the fleet allows a turn now. */
  async admit(threadId: string): Promise<void> {
    await this.membership?.renew('launch');
    const { refusal, warning } = this.membership?.verdict ?? {};
    if (refusal) throw refusal;
    if (warning) this.warn(threadId, warning);
  }

  /** What an admin has set for this host, which a new thread gets unless it says otherwise. */
  hostOverrides(): ConfigValues {
    const { model = null, effort = null } = this.membership?.link.standing ?? {};
    return { model, model_reasoning_effort: effort };
  }

  status(): GatewayStatus['fleet'] {
    if (!this.membership) return null;
    const { enrolment, verdict } = this.membership;
    return {
      url: enrolment.settings.baseUrl,
      host: enrolment.settings.fqdn,
      refusal: verdict.refusal?.message ?? null,
    };
  }

  private hear(membership: Membership, { method, params }: Notification): void {
    if (method === 'thread/tokenUsage/updated' || method === 'turn/completed') membership.reportSoon();
    const { refusal } = membership.verdict;
    if (method !== 'turn/started' || !refusal) return;
    // A goal or a sub-agent starts turns that no request was admitted for.
    this.warn(params.threadId, refusal.message);
    this.codex.request('turn/interrupt', { threadId: params.threadId, turnId: params.turn.id }).catch(() => undefined);
  }

  private warn(thread_id: string, message: string): void {
    this.log.publish([thread_id], { event: 'warning', data: { thread_id, message } });
  }
}
