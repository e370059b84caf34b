import 'reflect-metadata';
import { Build } from '@codex-fleet/backend/build';
import { drain } from '@codex-fleet/backend/drain';
import { createLogger, LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { createQuietApp, listen } from '@codex-fleet/backend/nest-app';
import type { AdminAccessMode } from '@codex-fleet/contracts';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { AppModule } from './app.module';
import { configureHttp } from './configure-http';
import { ENTITIES } from './modules/entities';
import { accessWarning } from './platform/access/access-warning';
import { Config, type ServerOptions } from './platform/config/config';
import { readTls, type TlsOptions } from './platform/config/tls';
import { Database } from './platform/database/database';
import { locationOf } from './platform/database/location';
import { openDatabase } from './platform/database/open-database';
import { EnvelopeAdapter } from './platform/http/envelope.adapter';

export interface RunningServer {
  app: NestExpressApplication;
  port: number;
  url: string;
  consoleUrl: string;
  dataDir: string;
  adminAccessMode: AdminAccessMode;
  /** Finishes the requests under way and commits their writes. */
  stop: () => Promise<void>;
}

export async function startServer({ env, version, distDir, logTo }: ServerOptions): Promise<RunningServer> {
  const config = new Config(env);
  const tls = readTls(config.env);
  const logger = createLogger(config.env.LOG_LEVEL, logTo);
  const database = await openDatabase(locationOf(config), {
    entities: ENTITIES,
    onMigrated: (migrations) => logger.info({ migrations }, 'Migrated the database'),
  });
  let app: NestExpressApplication | undefined;
  const close = async () => {
    await app?.close();
    await database.close();
  };

  try {
    app = await createApp(config, new Build(version, distDir), database, logger, tls);
    const server = app.getHttpServer();
    const port = await listen(app, config.env);
    const warning = accessWarning(config);
    if (warning) logger.warn(warning);

    return {
      app,
      port,
      url: config.localUrl(port),
      consoleUrl: config.consoleUrl(port),
      dataDir: config.env.DATA_DIR,
      adminAccessMode: config.adminAccessMode,
      stop: () => drain(server).then(close),
    };
  } catch (error) {
    await close();
    throw error;
  }
}

async function createApp(config: Config, build: Build, database: Database, logger: Logger, tls?: TlsOptions) {
  const root = AppModule.with([
    { provide: Config, useValue: config },
    { provide: Build, useValue: build },
    { provide: Database, useValue: database },
    { provide: LOGGER, useValue: logger },
  ]);
  const app = await createQuietApp(root, new EnvelopeAdapter(), tls);
  configureHttp(app, config, build, logger);
  return app;
}
