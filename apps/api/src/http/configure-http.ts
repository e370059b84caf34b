import type { NestExpressApplication } from '@nestjs/platform-express';
import { type RequestHandler, Router, static as serveStatic } from 'express';
import helmet from 'helmet';
import { join } from 'node:path';
import type { Build } from '../config/build';
import type { Config } from '../config/config';
import type { Logger } from '../logging/logger';
import { requestLog } from '../logging/request-log';
import { DtoPipe } from './dto';
import { ErrorFilter } from './error.filter';
import { jsonBody } from './json-body';
import { serveDocs } from '../openapi/serve-docs';

/** Answers hold logins and keys, so no cache may keep them. */
const apiHeaders: RequestHandler = (_request, response, next) => {
  response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
  next();
};

function consoleFiles(folder: string): Router {
  const own = ["'self'"];
  const none = ["'none'"];
  const directives = {
    defaultSrc: own,
    baseUri: none,
    formAction: none,
    frameAncestors: none,
    objectSrc: none,
  };
  return (
    Router()
      .use(helmet({ contentSecurityPolicy: { useDefaults: false, directives }, strictTransportSecurity: false }))
      .use('/assets', serveStatic(join(folder, 'assets'), { immutable: true, maxAge: '1y', fallthrough: false }))
      .use(serveStatic(folder))
      // Every other path is a view, which the page's own router shows.
      .get('/{*view}', (_request, response) => response.sendFile('index.html', { root: folder }))
  );
}

export function configureHttp(app: NestExpressApplication, config: Config, build: Build, logger: Logger): void {
  app.disable('x-powered-by').disable('etag');
  app.set('trust proxy', (address?: string) => config.env.TRUSTED_PROXIES.includes(address));
  app.set('public base url', config.env.PUBLIC_BASE_URL);

  app.use(requestLog(logger));
  app.use('/console', consoleFiles(join(build.dir, 'console')));
  app
    .getHttpAdapter()
    .getInstance()
    .get('/', (_request, response) => response.redirect('/console/'));
  app.use(apiHeaders, jsonBody);
  serveDocs(app, build);
  app.useGlobalPipes(new DtoPipe());
  app.useGlobalFilters(new ErrorFilter(logger));
}
