import { Build } from '@codex-fleet/backend/build';
import { DtoPipe } from '@codex-fleet/backend/dto';
import { jsonBody } from '@codex-fleet/backend/json-body';
import type { Logger } from '@codex-fleet/backend/logger';
import { apiHeaders, pageFiles } from '@codex-fleet/backend/pages';
import { requestLog } from '@codex-fleet/backend/request-log';
import { type ApiDescription, serveDocs } from '@codex-fleet/backend/serve-docs';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { Router } from 'express';
import { join } from 'node:path';
import { checkHost, checkOrigin } from './platform/access/browser-checks';
import { OPEN_PATHS, requireToken } from './platform/access/require-token';
import { Sessions } from './platform/access/sessions';
import type { GatewayConfig } from './platform/config/gateway-config';
import { ErrorFilter } from './platform/http/error.filter';

const GATEWAY_API: ApiDescription = {
  title: 'Codex Fleet gateway',
  facts: 'openapi/gateway.json',
  securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
  securityOf: (path) => (OPEN_PATHS.includes(path) ? undefined : 'token'),
  answer: (returned) => returned,
  errorOf: (path) => (path.startsWith('/api/') ? 'GatewayErrorResponse' : 'WebUiError'),
};

export function configureHttp(app: NestExpressApplication, config: GatewayConfig, logger: Logger): void {
  app.disable('x-powered-by').disable('etag');
  const { version, distDir } = config.options;
  const page = pageFiles(join(distDir, 'chat'), { imgSrc: ["'self'", 'blob:'] });
  app.use(requestLog(logger), checkHost(config), checkOrigin(config));
  app.use(
    Router()
      .get(['/', '/logo.svg', '/assets/*file'], page)
      .get('/favicon.ico', (_request, response) => response.status(204).end()),
  );
  app.use(apiHeaders);
  serveDocs(app, new Build(version, distDir), GATEWAY_API);
  // Before the body is read.
  app.use(requireToken(config, app.get(Sessions)));
  app.use(jsonBody('/api/v1/attachments'));
  app.useGlobalPipes(new DtoPipe());
  app.useGlobalFilters(new ErrorFilter(logger));
}
