import 'reflect-metadata';
import { ApiError } from '@codex-fleet/backend/api-error';
import { Build } from '@codex-fleet/backend/build';
import { drain } from '@codex-fleet/backend/drain';
import { createLogger, LOGGER, type Logger } from '@codex-fleet/backend/logger';
import { createQuietApp, listen } from '@codex-fleet/backend/nest-app';
import { StartupError } from '@codex-fleet/backend/startup-error';
import { type AddAddressRequest, type AddedAddress, type AdminAccessMode, describeError } from '@codex-fleet/contracts';
import type { NestExpressApplication } from '@nestjs/platform-express';
import { AppModule } from './app.module';
import { configureHttp } from './configure-http';
import { AddressesService } from './modules/addresses/addresses.service';
import { AuthorityService } from './modules/addresses/authority.service';
import { ENTITIES } from './modules/entities';
import { LinksService } from './modules/link/links.service';
import { accessWarning } from './platform/access/access-warning';
import { Config, type ServerOptions } from './platform/config/config';
import { noteRunningServer } from './platform/config/running-server';
import { readTls, type TlsOptions } from './platform/config/tls';
import { Database } from './platform/database/database';
import { locationOf } from './platform/database/location';
import { openDatabase } from './platform/database/open-database';
import { EnvelopeAdapter } from './platform/http/envelope.adapter';
import { keepLoopback, LOOPBACK } from './platform/http/keep-loopback';

export interface RunningServer {
  app: NestExpressApplication;
  port: number;
  url: string;
  consoleUrl: string;
  dataDir: string;
  adminAccessMode: AdminAccessMode;
  addresses: AddedAddress[];
  /** What the operator should know at once. */
  warnings: string[];
  /** Finishes the requests under way and commits their writes. */
  stop: () => Promise<void>;
}

export interface StartOptions extends ServerOptions {
  /** An address to add, or `off` to forget all that were added. */
  listen?: AddAddressRequest | 'off';
  newAuthority?: boolean;
}

type Stop = () => unknown;

export async function startServer({ env, version, distDir, logTo, ...options }: StartOptions): Promise<RunningServer> {
  const config = new Config(env);
  const tls = readTls(config.env);
  const logger = createLogger(config.env.LOG_LEVEL, logTo);
  const database = await openDatabase(locationOf(config), {
    entities: ENTITIES,
    onMigrated: (migrations) => logger.info({ migrations }, 'Migrated the database'),
  });
  let app: NestExpressApplication | undefined;
  const stops: (Stop | undefined)[] = [];
  const stop = async () => {
    await Promise.all(stops.map((each) => each?.()));
    await app?.close();
    await database.close();
  };
  const warnings: string[] = [];
  const warn = (text: string | undefined): undefined => {
    if (!text) return;
    warnings.push(text);
    logger.warn(text);
  };

  try {
    const adapter = new EnvelopeAdapter();
    app = await createApp(config, new Build(version, distDir), database, logger, adapter, tls);
    const server = app.getHttpServer();
    const port = await listen(app, config.env);
    const links = app.get(LinksService);
    stops.push(
      () => links.stop(),
      () => drain(server),
    );
    stops.push(
      await keepLoopback(server, adapter).catch((error: unknown) =>
        warn(`Hosts on this machine cannot use ${LOOPBACK}:${port}: ${(error as Error).message}`),
      ),
    );
    if (options.newAuthority) await app.get(AuthorityService).discard();
    const addresses = app.get(AddressesService);
    stops.push(() => addresses.stop());
    await addresses.start(options.listen).catch((error: unknown) => {
      throw error instanceof ApiError
        ? new StartupError(`--listen: ${describeError({ message: error.message, ...error.extra })}.`)
        : error;
    });
    try {
      stops.push(noteRunningServer(config, port));
    } catch (error) {
      warn(`Other commands will need this server's HOST and PORT: ${(error as Error).message}`);
    }
    warnings.push(...(await addresses.problems()));
    if (options.newAuthority)
      warn('The authority is new, so each host at an added address needs cdx --move-to, or a new install command.');
    warn(accessWarning(config));

    return {
      app,
      port,
      url: config.localUrl(port),
      consoleUrl: config.consoleUrl(port),
      dataDir: config.env.DATA_DIR,
      adminAccessMode: config.adminAccessMode,
      addresses: (await addresses.added()).filter(({ problem }) => !problem),
      warnings,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function createApp(
  config: Config,
  build: Build,
  database: Database,
  logger: Logger,
  adapter: EnvelopeAdapter,
  tls?: TlsOptions,
) {
  const root = AppModule.with([
    { provide: Config, useValue: config },
    { provide: Build, useValue: build },
    { provide: Database, useValue: database },
    { provide: LOGGER, useValue: logger },
  ]);
  const app = await createQuietApp(root, adapter, tls);
  configureHttp(app, config, build, logger);
  return app;
}
