import 'reflect-metadata';
import { localUrlOf } from '@codex-fleet/backend/addresses';
import { drain } from '@codex-fleet/backend/drain';
import { createLogger, LOGGER } from '@codex-fleet/backend/logger';
import { createQuietApp, listen } from '@codex-fleet/backend/nest-app';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { DestinationStream } from 'pino';
import { configureHttp } from './configure-http';
import { GatewayModule } from './gateway.module';
import { FleetService } from './modules/fleet/fleet.service';
import { Broadcaster } from './modules/webui/broadcaster';
import { LINK_MINUTES, Sessions } from './platform/access/sessions';
import { Codex } from './platform/codex/codex';
import { GatewayConfig, type GatewayOptions } from './platform/config/gateway-config';
import { startUpWarnings } from './platform/config/start-up-warnings';
import { Workspace } from './platform/config/workspace';
import { EventLog } from './platform/events/event-log';

export interface RunningGateway {
  app: NestExpressApplication;
  url: string;
  /** Set unless it came from `CODEX_AUTH_TOKEN`. */
  generatedToken: string | undefined;
  /** Opens the chat page once. */
  chatLink: { url: string; minutes: number };
  workspaceRoots: string[];
  /** Of the fleet that this host is enrolled in. */
  fleetUrl: string | undefined;
  warnings: string[];
  /** Ends running turns and streams, and reports the last usage. */
  stop: () => Promise<void>;
}

export async function startGateway(options: GatewayOptions, logTo?: DestinationStream): Promise<RunningGateway> {
  const config = new GatewayConfig(options);
  const logger = createLogger(config.env.LOG_LEVEL, logTo);
  const workspace = new Workspace(config.env.WORKSPACE_ROOTS, options.cwd);
  const app = await createQuietApp(
    GatewayModule.with([
      { provide: GatewayConfig, useValue: config },
      { provide: Workspace, useValue: workspace },
      { provide: LOGGER, useValue: logger },
    ]),
  );
  configureHttp(app, config, logger);
  const [codex, fleet] = [app.get(Codex), app.get(FleetService)];

  const stop = async () => {
    await codex.stop();
    app.get(EventLog).close();
    app.get(Broadcaster).close();
    await Promise.all([drain(app.getHttpServer()), fleet.leave()]);
    await app.close();
  };
  try {
    await fleet.join();
    await codex.start();
    const port = await listen(app, config.env);
    return {
      app,
      url: localUrlOf(config.env.HOST, port),
      generatedToken: config.env.CODEX_AUTH_TOKEN ? undefined : config.token,
      chatLink: { url: app.get(Sessions).mintLink(port), minutes: LINK_MINUTES },
      workspaceRoots: workspace.roots,
      fleetUrl: fleet.status()?.url,
      warnings: [...startUpWarnings(config)],
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}
