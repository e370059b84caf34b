import type { AuthJson } from '@codex-fleet/codex';
import { type CodexRunner, refreshedLogin, type Verdict } from '@codex-fleet/runner';
import { InOrder } from '@codex-fleet/util/in-order';
import { DAY } from '@codex-fleet/util/time';

/** Unless its server says sooner that it has stored it. */
const RESULT_KEPT = 7 * DAY;

export const ACTIONS = ['check', 'turn', 'refresh', 'verify'] as const;
export type Action = (typeof ACTIONS)[number];

/** Takes one task at a time, so that two callers with one refresh token get one result. */
export class RunnerQueue {
  private readonly tasks = new InOrder();

  constructor(private readonly runnerFor: (timeoutSeconds?: number) => CodexRunner) {}

  run(action: Action, auth: AuthJson, timeoutSeconds?: number): Promise<Verdict> {
    const runner = this.runnerFor(timeoutSeconds);
    return this.tasks.run(async () => {
      if (action === 'refresh') return this.refresh(runner, auth);
      const verdict = await runner.check(auth, action === 'turn');
      return action === 'verify' && verdict.outcome === 'rejected' ? this.refresh(runner, auth) : verdict;
    });
  }

  collect(refreshId: string): Promise<AuthJson | undefined> {
    return this.runnerFor().collect(refreshId);
  }

  forget(refreshId: string): Promise<void> {
    return this.tasks.run(() => this.runnerFor().forget(refreshId));
  }

  sweep(): Promise<void> {
    return this.tasks.run(() => {
      this.runnerFor().sweep((_id, idleMs) => idleMs < RESULT_KEPT);
      return Promise.resolve();
    });
  }

  idle(): Promise<void> {
    return this.tasks.run(() => Promise.resolve());
  }

  private async refresh(runner: CodexRunner, auth: AuthJson): Promise<Verdict> {
    const verdict = await runner.refresh(auth);
    return { ...verdict, updatedAuth: verdict.updatedAuth && refreshedLogin(auth, verdict.updatedAuth) };
  }
}
