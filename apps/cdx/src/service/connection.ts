import { HEARTBEAT_MS, LINK_CLOSED, type LinkState, POLL_MS } from '@codex-fleet/contracts';
import { messageOf, pauseFor } from '@codex-fleet/host';
import { parseJsonObject } from '@codex-fleet/util/json';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { elapsedMs } from '../process/elapsed';
import type { Context } from '../runtime/context';
import type { ServiceRecord } from '../runtime/service-record';
import { dial } from './dial';

const SILENT_FOR_MS = 2 * HEARTBEAT_MS + 5000;
const LONGEST_UPGRADE_PAUSE_MS = 10 * 60_000;
/** A link that ends sooner has failed, however well it began. */
const LASTING_MS = 10_000;

export interface Listener {
  onState: (state: LinkState) => void;
  onAway: (error: unknown) => Promise<void>;
}

/** Keeps hearing from the fleet: over a link if one can be had, and else by asking. */
export class Connection {
  mode: ServiceRecord['connection'] = 'away';
  private failures = 0;
  private upgrade = { failures: 0, notBefore: 0 };
  private round = new AbortController();
  private isStopped = false;

  constructor(
    private readonly context: Context,
    private readonly listener: Listener,
  ) {}

  async run(): Promise<void> {
    while (!this.isStopped) {
      const { signal } = (this.round = new AbortController());
      const interrupted = once(signal, 'abort').then(() => 0);
      const pauseMs = await Promise.race([this.connect(signal), interrupted]);
      await sleep(pauseMs, undefined, { signal }).catch(() => undefined);
    }
  }

  /** After sleep or a change of network, a socket that seems open may lead nowhere. */
  startOver(): void {
    this.mode = 'away';
    this.failures = 0;
    this.upgrade = { failures: 0, notBefore: 0 };
    this.round.abort();
  }

  stop(): void {
    this.isStopped = true;
    this.startOver();
  }

  /** Asks first, because only a plain request says why the fleet refuses. Resolves to the pause before the next round. */
  private async connect(signal: AbortSignal): Promise<number> {
    try {
      const state = await this.context.fleet.client.linkState();
      signal.throwIfAborted();
      const closeCode = elapsedMs() >= this.upgrade.notBefore ? await this.holdLink(signal) : undefined;
      signal.throwIfAborted();
      if (closeCode === undefined) {
        this.failures = 0;
        this.hear('polling', state);
        return Math.min(POLL_MS * (0.8 + Math.random() / 5), Math.max(0, this.upgrade.notBefore - elapsedMs()) + 100);
      }
      this.mode = 'away';
      await this.listener.onAway(new Error('The link has closed'));
      return closeCode === LINK_CLOSED.refused && this.failures++ === 0 ? 0 : pauseFor(this.failures++);
    } catch (error) {
      if (signal.aborted) return 0;
      this.mode = 'away';
      await this.listener.onAway(error);
      return pauseFor(this.failures++, error);
    }
  }

  /** Resolves to the code that it closed with, or to undefined if there is no link to be had. */
  private async holdLink(signal: AbortSignal): Promise<number | undefined> {
    let closed: Promise<number> | undefined;
    const openedAt = elapsedMs();
    try {
      await dial(this.context, (socket) => {
        const end = () => socket.terminate();
        const silence = setTimeout(end, SILENT_FOR_MS);
        signal.addEventListener('abort', end);
        closed = new Promise((resolve) => {
          socket.on('close', (code) => {
            clearTimeout(silence);
            resolve(code);
          });
        });
        socket.on('message', (data: Buffer) => {
          silence.refresh();
          // A later server may send other kinds.
          const message = parseJsonObject(data.toString());
          if (message?.type === 'state' && !signal.aborted) this.hear('linked', message as object as LinkState);
        });
      });
    } catch (error) {
      this.putOffUpgrade(messageOf(error));
      return undefined;
    }
    const code = await closed;
    if (elapsedMs() - openedAt > LASTING_MS && this.mode === 'linked') this.failures = this.upgrade.failures = 0;
    // Some proxies grant the upgrade, and then pass nothing on.
    if (this.mode !== 'linked' && code !== LINK_CLOSED.refused && !signal.aborted) {
      this.putOffUpgrade('it brought nothing');
      return undefined;
    }
    return code;
  }

  private putOffUpgrade(reason: string): void {
    const pauseMs = Math.min(LONGEST_UPGRADE_PAUSE_MS, 2000 * 4 ** this.upgrade.failures++);
    this.upgrade.notBefore = elapsedMs() + pauseMs;
    this.context.terminal.info(`The WebSocket failed (${reason}), so the service asks every ${POLL_MS / 1000} s.`);
  }

  private hear(mode: 'linked' | 'polling', state: LinkState): void {
    if (mode !== this.mode)
      this.context.terminal.line(`${mode === 'linked' ? 'Linked to' : 'Polling'} ${this.context.settings.baseUrl}.`);
    this.mode = mode;
    this.listener.onState(state);
  }
}
