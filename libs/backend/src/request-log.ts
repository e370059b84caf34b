import type { Request, RequestHandler } from 'express';
import { clientAddressOf } from './client-address';
import type { Logger } from './logger';

/** The route's pattern, never the URL: a path or a query can hold a token. */
export const routeOf = (request: Request): string =>
  (request.route as { path: string } | undefined)?.path ?? '(no route)';

/** Logs refusals and failures, and at `debug` every request. Headers and bodies are never logged. */
export const requestLog =
  (logger: Logger): RequestHandler =>
  (request, response, next) => {
    const startedAt = performance.now();
    response.on('finish', () => {
      const status = response.statusCode;
      const level = status >= 500 ? 'error' : status >= 400 ? 'info' : 'debug';
      if (!logger.isLevelEnabled(level)) return;
      const ms = Math.round(performance.now() - startedAt);
      logger[level](
        { method: request.method, route: routeOf(request), status, ms, ip: clientAddressOf(request) },
        'request',
      );
    });
    next();
  };
