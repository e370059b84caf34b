import { ApiError } from '@codex-fleet/backend/api-error';
import type { ErrorRequestHandler } from 'express';

/** Stands in for a body that does not parse. */
export class BadJson {
  constructor(readonly problem: string) {}
}

/** Mounted at `/mcp`. Lets such a request go on through the guards, so that the endpoint can answer in JSON-RPC. */
export const deferBadJson: ErrorRequestHandler = (error: unknown, request, _response, next) => {
  const isEndpoint = request.method === 'POST' && request.path === '/';
  if (isEndpoint && error instanceof ApiError && error.status === 400) {
    request.body = new BadJson(error.message);
    next();
  } else next(error);
};
