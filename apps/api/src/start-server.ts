import 'reflect-metadata';
import type { AdminAccessMode } from '@codex-fleet/contracts';
import { NestApplicationContextOptions } from '@nestjs/common/interfaces/nest-application-context-options.interface.js';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { AddressInfo } from 'node:net';
import type { DestinationStream } from 'pino';
import { AppModule } from './app.module';
import { Build } from './config/build';
import { Config } from './config/config';
import { cannotListen } from './config/startup-error';
import { Database } from './database/database';
import { openDatabase } from './database/open-database';
import { ENTITIES } from './entities';
import { configureHttp } from './http/configure-http';
import { drain } from './http/drain';
import { EnvelopeAdapter } from './http/envelope.adapter';
import { createLogger, LOGGER, type Logger } from './logging/logger';
import { nestLogger } from './logging/nest-logger';

export interface ServerOptions {
  env: NodeJS.ProcessEnv;
  version: string;
  distDir: string;
  /** Standard output by default. */
  logTo?: DestinationStream;
}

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
  const logger = createLogger(config, logTo);
  const database = await openDatabase(config, ENTITIES, logger);
  let app: NestExpressApplication | undefined;
  const close = async () => {
    await app?.close();
    await database.close();
  };

  try {
    app = await createApp(config, new Build(version, distDir), database, logger);
    const server = app.getHttpServer();
    await listen(app, config);
    warnAboutAccess(config, logger);

    const { port } = server.address() as AddressInfo;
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

async function createApp(config: Config, build: Build, database: Database, logger: Logger) {
  const root = AppModule.with([
    { provide: Config, useValue: config },
    { provide: Build, useValue: build },
    { provide: Database, useValue: database },
    { provide: LOGGER, useValue: logger },
  ]);
  // Nest stays silent and throws until it has started, so that a failure is reported once, by the caller.
  const options = Object.assign(new NestApplicationContextOptions(), {
    bodyParser: false,
    abortOnError: false,
    logger: false,
  });
  const app = await NestFactory.create<NestExpressApplication>(root, new EnvelopeAdapter(), options);
  configureHttp(app, config, build, logger);
  return app;
}

async function listen(app: NestExpressApplication, { env }: Config): Promise<void> {
  await app.init();
  await app.listen(env.PORT, env.HOST).catch((error: unknown) => {
    throw cannotListen(env, error);
  });
  app.useLogger(nestLogger(app.get(LOGGER)));
}

function warnAboutAccess({ adminAccessMode, loopbackOnly, env }: Config, logger: Logger): void {
  if (adminAccessMode === 'mtls' && env.TRUSTED_PROXIES.isEmpty) {
    logger.warn('No admin can get in: mtls mode needs its proxy in TRUSTED_PROXIES. Or set ADMIN_ACCESS_MODE=token.');
  }
  if (adminAccessMode === 'none' && !loopbackOnly) {
    logger.warn('ADMIN_ACCESS_MODE=none: anyone who can reach this port can read the login.');
  }
}
