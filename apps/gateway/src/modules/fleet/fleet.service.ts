import { LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { personalTokenOf } from '@codex-fleet/codex';
import type { ConfigValues, GatewayStatus } from '@codex-fleet/contracts/gateway';
import type { Turn } from '@codex-fleet/protocol';
import { Inject, Injectable } from '@nestjs/common';
import { Codex, type Notification } from '../../platform/codex/codex';
import { GatewayConfig } from '../../platform/config/gateway-config';
import { EventLog } from '../../platform/events/event-log';
import { GatewayError } from '../../platform/http/gateway-error';
import { findEnrolment } from './find-enrolment';
import { FleetConnection } from './fleet-connection';
import { spendingOf } from './thread-spending';
import { ON_THE_PLAN, type Spending, type TurnDecision } from './turn-check';

/** At a 401 Codex asks for another ChatGPT token, but on a personal access token it only fails the turn. */
const isRejectedForGood = ({ login }: FleetConnection, { error }: Turn): boolean =>
  personalTokenOf(login.auth ?? {}) !== undefined && /\b401 Unauthorized/.test(error?.message ?? '');

/** What the rest of the gateway asks of the fleet. On a host that is not enrolled, it allows everything. */
@Injectable()
export class FleetService {
  private connection?: FleetConnection;
  /** By thread, so that a turn which Codex starts by itself is judged before it gets far. */
  private readonly spendings = new Map<string, Spending>();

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
    const connection = new FleetConnection(enrolment, this.config, this.codex, (message) => this.logger.warn(message));
    this.connection = connection;
    // Codex then neither reads nor writes auth.json.
    this.codex.setUp.args = ['-c', 'cli_auth_credentials_store="ephemeral"'];
    this.codex.setUp.extras = () => connection.login.extras();
    this.codex.setUp.prepare = (call) => connection.introduce(call);
    this.codex.answer('account/chatgptAuthTokens/refresh', async () => {
      await connection.reportRejection();
      return connection.login.tokens();
    });
    this.codex.on('notification', (notification) => this.onNotification(connection, notification));
    this.codex.on('down', () => connection.reportSoon());
    await connection.check('background');
  }

  async leave(): Promise<void> {
    await this.connection?.leave();
  }

  /** Throws unless the fleet allows a turn in this thread now. `changes` are those that the turn brings. */
  async admit(threadId: string, changes: ConfigValues = {}): Promise<void> {
    if (!this.connection) return;
    const [spending] = await Promise.all([this.lookUp(threadId), this.connection.renew('launch')]);
    const model = 'model' in changes ? changes.model?.toString() : spending.model;
    const { refusal } = this.connection.checkTurn({ ...spending, model });
    if (refusal) throw refusal;
  }

  noteNewModel(threadId: string): void {
    this.spendings.delete(threadId);
  }

  async refresh(): Promise<void> {
    await this.connection?.renew('renewal');
  }

  /** Usage is read from rollouts, so none may be deleted before the fleet has all of it. */
  async requireReported(): Promise<void> {
    if ((await this.connection?.report()) === false)
      throw new GatewayError(
        'FLEET_UNAVAILABLE',
        "The fleet has not taken this host's usage yet. Delete it later, or archive it.",
      );
  }

  /** What an admin has set for this host, which a new thread gets unless it says otherwise. */
  hostOverrides(): ConfigValues {
    const { model = null, effort = null } = this.connection?.link.status ?? {};
    return { model, model_reasoning_effort: effort };
  }

  status(): GatewayStatus['fleet'] {
    if (!this.connection) return null;
    const { enrolment, checkTurn } = this.connection;
    return {
      url: enrolment.settings.baseUrl,
      host: enrolment.settings.fqdn,
      refusal: checkTurn(ON_THE_PLAN).refusal?.message ?? null,
    };
  }

  private onNotification(connection: FleetConnection, { method, params }: Notification): void {
    if (method === 'thread/tokenUsage/updated' || method === 'turn/completed') connection.reportSoon();
    if (method === 'turn/completed' && isRejectedForGood(connection, params.turn)) void connection.reportRejection();
    if (method === 'thread/closed' || method === 'thread/deleted') this.spendings.delete(params.threadId);
    if (method !== 'turn/started') return;
    const { threadId, turn } = params;
    const check = (spending: Spending) => this.enforce(connection.checkTurn(spending), threadId, turn.id);
    const known = this.spendings.get(threadId);
    if (known) check(known);
    else void this.lookUp(threadId).then(check);
  }

  private enforce({ refusal, warning }: TurnDecision, threadId: string, turnId: string): void {
    const message = refusal?.message ?? warning;
    if (message) this.log.publish([threadId], { event: 'warning', data: { thread_id: threadId, message } });
    // A goal or a sub-agent starts turns that no request was admitted for.
    if (refusal) this.codex.request('turn/interrupt', { threadId, turnId }).catch(() => undefined);
  }

  /** A thread that cannot be read counts as the plan's. Loading it then tells the caller what is wrong. */
  private async lookUp(threadId: string): Promise<Spending> {
    const spending = await spendingOf(this.codex.request, threadId).catch(() => undefined);
    if (spending) this.spendings.set(threadId, spending);
    return spending ?? ON_THE_PLAN;
  }
}
