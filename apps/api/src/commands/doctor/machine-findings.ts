import type { Build } from '@codex-fleet/backend/build';
import { bundledCodex } from '@codex-fleet/codex';
import { SECOND, utcDay } from '@codex-fleet/util/time';
import { execFile } from 'node:child_process';
import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createPrivateCodex } from '../../modules/runner/runner-codex';
import { accessWarning } from '../../platform/access/access-warning';
import type { Config } from '../../platform/config/config';
import { freeMegabytes } from '../../platform/config/data-dir';
import { endOfCertificate, readTls, RENEW_WITHIN } from '../../platform/config/tls';
import { redisTlsFor } from '../../platform/rate-limit/redis-tls';
import { inScratchFolder } from '../shared/scratch-folder';
import { type Finding, ok, problem, warning } from './finding';

const LOW_DISK_MB = 500;
const PATIENCE = 5 * SECOND;

export function* aboutTheDataFolder(config: Config): Generator<Finding> {
  const folder = config.env.DATA_DIR;
  if (!existsSync(folder)) return;
  accessSync(folder, constants.W_OK);
  const freeMb = freeMegabytes(folder);
  yield (freeMb < LOW_DISK_MB ? warning : ok)(`${folder} has ${freeMb} MB free.`);
  for (const path of ['encryption.key', 'admin-token', 'fleet.sqlite'].map((name) => config.dataFile(name))) {
    const mode = statSync(path, { throwIfNoEntry: false })?.mode ?? 0;
    if (mode & 0o077) yield problem(`Other users have access to ${path}. Run chmod 600 on it.`);
  }
}

export function* aboutAccess(config: Config): Generator<Finding> {
  const trouble = accessWarning(config);
  yield trouble ? problem(trouble) : ok(`Admin access is in ${config.adminAccessMode} mode.`);
  const tls = readTls(config.env);
  if (!tls && !config.loopbackOnly && config.env.TRUSTED_PROXIES.isEmpty)
    yield warning('Other machines get the login over plain HTTP. That is safe only on a network that encrypts.');
  for (const [name, pem] of Object.entries({ TLS_CERT: tls?.cert, ADMIN_CLIENT_CA: tls?.ca })) {
    if (!pem) continue;
    const endsAt = endOfCertificate(pem);
    const left = endsAt - Date.now();
    yield (left < 0 ? problem : left < RENEW_WITHIN ? warning : ok)(
      `${name} ${left < 0 ? 'expired' : 'expires'} on ${utcDay(endsAt)}.`,
    );
  }
}

export async function* aboutCodex(config: Config, build: Build): AsyncGenerator<Finding, void, void> {
  if (config.runnerMode === 'off') return yield warning('The runner is off, so the server does not refresh the login.');
  // It reads RUNNER_CODEX_CONFIG.
  createPrivateCodex(config, build);
  const codex = bundledCodex(build.dir);
  if (!codex) return yield problem('There is no Codex for this platform. Install again, with optional packages.');
  const { stdout } = await inScratchFolder(join(tmpdir(), 'codex-fleet-'), (home) =>
    promisify(execFile)(codex, ['--version'], { env: { CODEX_HOME: home }, timeout: 6 * PATIENCE }),
  );
  yield ok(`The runner's Codex starts: ${stdout.trim()}.`);
}

export async function* aboutRedis({ env }: Config): AsyncGenerator<Finding> {
  if (!env.REDIS_URL) return;
  const { Redis } = await import('ioredis');
  let reason = '';
  const options = { lazyConnect: true, retryStrategy: null, connectTimeout: PATIENCE, commandTimeout: PATIENCE };
  const tls = redisTlsFor(env.REDIS_URL);
  const redis = new Redis(env.REDIS_URL, { ...options, tls }).on('error', ({ message }) => (reason ||= message));
  yield await redis
    .ping()
    .then(
      () => ok('Redis answers.'),
      () => warning(`Redis does not answer, so rate limits are per server: ${reason}`),
    )
    .finally(() => redis.disconnect());
}
