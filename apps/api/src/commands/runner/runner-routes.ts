import { ApiError } from '@codex-fleet/backend/api-error';
import { bearerTokenIn, isSameSecret } from '@codex-fleet/backend/bearer';
import { jsonBody } from '@codex-fleet/backend/json-body';
import type { Logger } from '@codex-fleet/backend/logger';
import { isJsonObject, objectOf } from '@codex-fleet/util/json';
import { SHA256_HEX } from '@codex-fleet/util/sha256';
import express, { type ErrorRequestHandler, type Express, type Request, type RequestHandler } from 'express';
import { ACTIONS, type RunnerQueue } from './runner-queue';

const MAX_TIMEOUT_SECONDS = 120;

function requireSecret(secret: string): RequestHandler {
  return (request, _response, next) => {
    const isKnown = isSameSecret(bearerTokenIn(request.get('authorization')), secret);
    next(isKnown ? undefined : new ApiError(401, 'Send AUTH_RUNNER_SECRET as a bearer token'));
  };
}

function refreshIdIn(request: Request, header: string): string | undefined {
  const id = request.get(header);
  if (id === undefined || SHA256_HEX.test(id)) return id;
  throw new ApiError(422, `${header} must be the SHA-256 of a refresh token`);
}

function taskOf(body: unknown) {
  const { auth_json: auth, action: asked = 'verify', timeout_seconds: seconds } = objectOf(body);
  const action = ACTIONS.find((name) => name === asked);
  if (!isJsonObject(auth)) throw new ApiError(422, 'auth_json must be a JSON object');
  if (!action) throw new ApiError(422, `action must be one of ${ACTIONS.join(', ')}`);
  return {
    action,
    auth,
    seconds: typeof seconds === 'number' && seconds > 0 ? Math.min(seconds, MAX_TIMEOUT_SECONDS) : undefined,
  };
}

/** Any path will do, since AUTH_RUNNER_URL is the whole address. */
export function runnerRoutes(queue: RunnerQueue, secret: string, logger: Logger): Express {
  const refuse: ErrorRequestHandler = (err: unknown, _request, response, next) => {
    if (response.headersSent) next(err);
    else if (err instanceof ApiError) response.status(err.status).json({ status: 'fail', reason: err.message });
    else {
      logger.error({ err }, 'Unexpected error');
      response.status(500).json({ status: 'fail', reason: 'Unexpected error' });
    }
  };

  return express()
    .disable('x-powered-by')
    .disable('etag')
    .use((_request, response, next) => {
      response.setHeader('Cache-Control', 'no-store');
      next();
    })
    .use(requireSecret(secret), jsonBody())
    .get('/{*path}', async (request, response) => {
      const [collect, forget] = ['X-Collect-Refresh', 'X-Forget-Refresh'].map((name) => refreshIdIn(request, name));
      if (forget) await queue.forget(forget);
      response.json({ status: 'ok', updated_auth: collect && (await queue.collect(collect)) });
    })
    .post('/{*path}', async (request, response) => {
      const { action, auth, seconds } = taskOf(request.body);
      const startedAt = performance.now();
      const { outcome, reason, codexVersion, updatedAuth } = await queue.run(action, auth, seconds);
      logger.info({ action, outcome, reason }, 'Ran a task');
      response.json({
        status: outcome === 'ok' ? 'ok' : 'fail',
        outcome,
        reason,
        latency_ms: Math.round(performance.now() - startedAt),
        codex_version: codexVersion,
        updated_auth: updatedAuth,
      });
    })
    .use(refuse);
}
