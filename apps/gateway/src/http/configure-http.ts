import { Build } from '@codex-fleet/service/build';
import { DtoPipe } from '@codex-fleet/service/dto';
import { jsonBody } from '@codex-fleet/service/json-body';
import type { Logger } from '@codex-fleet/service/logger';
import { apiHeaders } from '@codex-fleet/service/pages';
import { requestLog } from '@codex-fleet/service/request-log';
import { type ApiDescription, serveDocs } from '@codex-fleet/service/serve-docs';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { GatewayConfig } from '../config/gateway-config';
import { checkHost, checkOrigin, requireToken } from './access';
import { ErrorFilter } from './error.filter';

const GATEWAY_API: ApiDescription = {
  title: 'Codex Fleet gateway',
  facts: 'openapi/gateway.json',
  securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
  securityOf: (path) => (path === '/health' ? undefined : 'token'),
  answer: (returned) => returned,
  error: 'GatewayErrorResponse',
};

export function configureHttp(app: NestExpressApplication, config: GatewayConfig, logger: Logger): void {
  app.disable('x-powered-by').disable('etag');
  app.use(requestLog(logger), apiHeaders, checkHost(config), checkOrigin(config));
  serveDocs(app, new Build(config.options.version, config.options.distDir), GATEWAY_API);
  // All but the health check, so that a new route is closed unless it is named here. No body is read before this.
  app.use(/^(?!\/health\/?$)/, requireToken(config));
  app.use(jsonBody('/api/v1/attachments'));
  app.useGlobalPipes(new DtoPipe());
  app.useGlobalFilters(new ErrorFilter(logger));
}
