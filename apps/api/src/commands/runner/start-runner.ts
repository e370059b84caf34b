import { Build } from '@codex-fleet/backend/build';
import { drain } from '@codex-fleet/backend/drain';
import { createLogger } from '@codex-fleet/backend/logger';
import { cannotListen, StartupError } from '@codex-fleet/backend/startup-error';
import { CodexRunner } from '@codex-fleet/runner';
import { MINUTE } from '@codex-fleet/util/time';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { AddressInfo } from 'node:net';
import { createPrivateCodex } from '../../modules/runner/runner-codex';
import { Config, type ServerOptions } from '../../platform/config/config';
import { readTls } from '../../platform/config/tls';
import { RunnerQueue } from './runner-queue';
import { runnerRoutes } from './runner-routes';

const DEFAULT_PORT = '8489';

export interface RunningRunner {
  url: string;
  /** Finishes the tasks under way. */
  stop: () => Promise<void>;
}

/** The runner as a service of its own, for a server's AUTH_RUNNER_URL. It has no database. */
export async function startRunner({ env, version, distDir, logTo }: ServerOptions): Promise<RunningRunner> {
  const config = new Config({ ...env, PORT: env.PORT?.trim() || DEFAULT_PORT });
  const { AUTH_RUNNER_SECRET: secret, AUTH_RUNNER_TIMEOUT, HOST, PORT } = config.env;
  if (!secret) throw new StartupError('AUTH_RUNNER_SECRET must be set, to the same value here and on the server.');

  const logger = createLogger(config.env.LOG_LEVEL, logTo);
  const codex = createPrivateCodex(config, new Build(version, distDir));
  const queue = new RunnerQueue((seconds = AUTH_RUNNER_TIMEOUT) => new CodexRunner(codex, seconds));
  const [routes, tls] = [runnerRoutes(queue, secret, logger), readTls(config.env)];
  const server = (tls ? createTlsServer(tls, routes) : createServer(routes)).listen(PORT, HOST);
  await once(server, 'listening').catch((error: unknown) => {
    throw cannotListen(config.env, error);
  });
  const sweeper = setInterval(
    () => void queue.sweep().catch((err: unknown) => logger.error({ err }, 'Could not tidy up')),
    MINUTE,
  );

  return {
    url: config.localUrl((server.address() as AddressInfo).port),
    stop: async () => {
      clearInterval(sweeper);
      await queue.idle();
      await drain(server);
    },
  };
}
