import type { Build } from '@codex-fleet/service/build';
import { DtoPipe } from '@codex-fleet/service/dto';
import { jsonBody } from '@codex-fleet/service/json-body';
import type { Logger } from '@codex-fleet/service/logger';
import { apiHeaders, pageFiles } from '@codex-fleet/service/pages';
import { requestLog } from '@codex-fleet/service/request-log';
import { serveDocs } from '@codex-fleet/service/serve-docs';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { join } from 'node:path';
import type { Config } from '../config/config';
import { deferBadJson } from '../mcp/bad-json';
import { ServerMetrics } from '../monitoring/server-metrics';
import { FLEET_API } from '../openapi/fleet-api';
import { ErrorFilter } from './error.filter';

export function configureHttp(app: NestExpressApplication, config: Config, build: Build, logger: Logger): void {
  app.disable('x-powered-by').disable('etag');
  app.set('trust proxy', (address?: string) => config.env.TRUSTED_PROXIES.includes(address));
  app.set('public base url', config.env.PUBLIC_BASE_URL);

  app.use(requestLog(logger), app.get(ServerMetrics).timeRequests);
  app.use('/console', pageFiles(join(build.dir, 'console')));
  app
    .getHttpAdapter()
    .getInstance()
    .get('/', (_request, response) => response.redirect('/console/'));
  app.use(apiHeaders, jsonBody('/admin/'));
  app.use('/mcp', deferBadJson);
  serveDocs(app, build, FLEET_API);
  app.useGlobalPipes(new DtoPipe());
  app.useGlobalFilters(new ErrorFilter(logger));
}
