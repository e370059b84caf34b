import { accessOnlyCopy, type AppServer, AppServerError, type AuthJson, personalTokenOf } from '@codex-fleet/codex';
import { objectOf, textOf } from '@codex-fleet/util/json';
import { explainBadRequest } from './bad-request';
import { moveToDisk, useMemoryFolderIfNeeded } from './memory-folder';
import { loginIn, type PrivateCodex, writeLogin } from './private-codex';
import { maskTokens, REFRESH_TIMEOUT_FACTOR, refreshIdOf, type Runner, type Verdict } from './runner';
import { explainFailure, ifRefreshed, type Reaction, requestIn, singleRefreshTask } from './single-refresh';

const TURN_SECONDS = 60;

function toTrouble(error: unknown): Verdict {
  if (error instanceof AppServerError) return { outcome: 'trouble', reason: maskTokens(error.message) };
  const code = textOf(objectOf(error).code);
  if (code) return { outcome: 'trouble', reason: `The runner's home cannot be used (${code})` };
  throw error;
}

async function askForOneWord(server: AppServer): Promise<void> {
  const { thread } = await server.request('thread/start', {
    ephemeral: true,
    approvalPolicy: 'never',
    sandbox: 'read-only',
  });
  const completed = server.notification('turn/completed');
  const input = [{ type: 'text', text: 'Reply with the one word: ok' }];
  await server.request('turn/start', { threadId: objectOf(thread).id, input });
  const { status, error } = objectOf((await completed).turn);
  if (status !== 'completed') throw new AppServerError(textOf(objectOf(error).message) ?? 'The turn did not complete');
}

/** The runner on this machine. */
export class CodexRunner implements Runner {
  constructor(
    private readonly codex: PrivateCodex,
    private readonly timeoutSeconds: number,
  ) {}

  /** Codex is not given the refresh token, so a check can never spend it. */
  async check(auth: AuthJson, withTurn: boolean, stopping?: AbortSignal): Promise<Verdict> {
    const task = { auth: accessOnlyCopy(auth), seconds: this.timeoutSeconds + (withTurn ? TURN_SECONDS : 0), stopping };
    try {
      return await this.codex.inTemporaryHome((home) =>
        this.codex.talk(home, task, async ({ server, codexVersion }) => {
          const { account } = await server.request('account/read', { refreshToken: false });
          if (!account) {
            // The app-server does not say why it has dropped a personal access token, and `codex login status` does.
            const errorText = personalTokenOf(auth) && (await this.codex.loginError(home, task));
            throw new AppServerError(errorText ?? 'Codex finds no login that it can use in this auth.json');
          }
          if (withTurn) await askForOneWord(server);
          return { outcome: 'ok', codexVersion };
        }),
      );
    } catch (error) {
      const isRejected = error instanceof AppServerError && /\(401\)|\b401 Unauthorized/.test(error.message);
      return isRejected ? { outcome: 'rejected', reason: 'OpenAI rejects the token (HTTP 401)' } : toTrouble(error);
    }
  }

  async refresh(auth: AuthJson): Promise<Verdict> {
    const id = refreshIdOf(auth);
    if (!id) return { outcome: 'dead', reason: 'The login has no refresh token' };
    const earlier = await this.collect(id);
    if (earlier) return { outcome: 'ok', updatedAuth: earlier };

    const failure = await this.askCodex(id, auth);
    const updatedAuth = await this.collect(id);
    if (updatedAuth) return { outcome: 'ok', updatedAuth };
    await this.forget(id);
    return failure;
  }

  collect(refreshId: string): Promise<AuthJson | undefined> {
    const home = this.codex.homes.pathOf(refreshId);
    const result = ifRefreshed(loginIn(home));
    if (result) moveToDisk(home);
    return Promise.resolve(result);
  }

  forget(refreshId: string): Promise<void> {
    this.codex.homes.remove(refreshId);
    return Promise.resolve();
  }

  /** Removes the homes that a crash left, but for the results that someone may still collect. */
  sweep(isAwaited: (refreshId: string, idleMs: number) => boolean): void {
    const { homes } = this.codex;
    for (const { name, idleMs } of homes.abandoned()) {
      if (!isAwaited(name, idleMs) || !ifRefreshed(loginIn(homes.pathOf(name)))) homes.remove(name);
    }
  }

  /** Resolves to the verdict that holds if the file turns out unchanged. */
  private async askCodex(id: string, auth: AuthJson): Promise<Verdict> {
    const task = singleRefreshTask(auth, this.timeoutSeconds * REFRESH_TIMEOUT_FACTOR);
    try {
      const { reaction, log } = await this.codex.homes.use(id, (home) => {
        useMemoryFolderIfNeeded(home);
        return this.codex.talk(home, task, async ({ server }) => {
          // Even after a good refresh this fails, because Codex then looks for ChatGPT.
          const answer = await server.request('account/read', { refreshToken: true }).catch(() => undefined);
          const reaction: Reaction = server.hasEnded ? 'none' : answer?.account === null ? 'gave up' : 'carried on';
          return { reaction, log: server.log };
        });
      });
      const request = requestIn(log);
      if (request?.status !== 400 || !request.url || reaction === 'gave up') return explainFailure(request, reaction);
      const verdict = await explainBadRequest(request.url, auth, this.codex.network, this.timeoutSeconds);
      if (verdict.updatedAuth) writeLogin(this.codex.homes.pathOf(id), verdict.updatedAuth);
      return verdict;
    } catch (error) {
      return toTrouble(error);
    }
  }
}
