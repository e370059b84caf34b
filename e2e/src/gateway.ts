import { CodexClient, type StreamedEvent, type TurnInput } from '@codex-fleet/client';
import { REPO_ROOT } from '@codex-fleet/testing';
import { join } from 'node:path';
import type { Machine } from './machine';
import type { TestProcess } from './process';

/** The built gateway on a machine, with the machine's home as its workspace. */
export class Gateway {
  readonly client: CodexClient;

  private constructor(
    readonly process: TestProcess,
    readonly url: string,
    readonly token: string,
  ) {
    this.client = new CodexClient({ baseURL: url, authToken: token });
  }

  static async start(machine: Machine, ...flags: string[]): Promise<Gateway> {
    machine.env.PORT ??= '0';
    const process = machine.start('node', join(REPO_ROOT, 'bin', 'codex-fleet.mjs'), 'gateway', ...flags);
    const [, url = ''] = await process.printed(/listening on (\S+)\n/);
    return new Gateway(process, url, machine.env.CODEX_AUTH_TOKEN ?? /^Token: (\S+)/m.exec(process.stderr)?.[1] ?? '');
  }

  /** A whole turn. Resolves to its events. */
  async talk(threadId: string, text = 'Hello'): Promise<StreamedEvent[]> {
    const input: TurnInput[] = [{ type: 'text', text }];
    await this.client.threads.submitTurn(threadId, { input });
    const events = [];
    for await (const event of this.client.threads.streamEvents(threadId)) {
      events.push(event);
      if (event.event === 'turn/completed') break;
    }
    return events;
  }
}
