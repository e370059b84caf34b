import type { Build } from '@codex-fleet/backend/build';
import { DtoPipe } from '@codex-fleet/backend/dto';
import { jsonBody } from '@codex-fleet/backend/json-body';
import type { Logger } from '@codex-fleet/backend/logger';
import { apiHeaders, pageFiles } from '@codex-fleet/backend/pages';
import { requestLog } from '@codex-fleet/backend/request-log';
import { serveDocs } from '@codex-fleet/backend/serve-docs';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { join } from 'node:path';
import { ServerMetrics } from './modules/admin/server-metrics';
import { deferBadJson } from './modules/mcp/bad-json';
import { hideOnAddedAddresses } from './platform/access/added-address-rule';
import type { Config } from './platform/config/config';
import { ErrorFilter } from './platform/http/error.filter';
import { FLEET_API } from './platform/openapi/fleet-api';

export function configureHttp(app: NestExpressApplication, config: Config, build: Build, logger: Logger): void {
  app.disable('x-powered-by').disable('etag');
  app.set('trust proxy', (address?: string) => config.env.TRUSTED_PROXIES.includes(address));
  app.set('public base url', config.env.PUBLIC_BASE_URL);

  app.use(requestLog(logger), app.get(ServerMetrics).timeRequests);
  app.use(['/console', '/docs', '/sign-in'], hideOnAddedAddresses(config));
  app.use('/console', pageFiles(join(build.dir, 'console')));
  app
    .getHttpAdapter()
    .getInstance()
    .get('/', hideOnAddedAddresses(config), (_request, response) => response.redirect('/console/'));
  app.use(apiHeaders, jsonBody('/admin/'));
  app.use('/mcp', deferBadJson);
  serveDocs(app, build, FLEET_API);
  app.useGlobalPipes(new DtoPipe());
  app.useGlobalFilters(new ErrorFilter(logger));
}
