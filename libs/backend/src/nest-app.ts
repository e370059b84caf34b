import type { DynamicModule, NestApplicationOptions } from '@nestjs/common';
import { NestApplicationContextOptions } from '@nestjs/common/interfaces/nest-application-context-options.interface.js';
import { NestFactory } from '@nestjs/core';
import type { NestExpressApplication } from '@nestjs/platform-express';
import type { AddressInfo } from 'node:net';
import { LOGGER } from './logger';
import { nestLogger } from './nest-logger';
import { QuickExpressAdapter } from './quick-express.adapter';
import { cannotListen } from './startup-error';

/** Nest stays silent and throws until it has started, so that a failure is reported once, by the caller. */
export function createQuietApp(
  root: DynamicModule,
  adapter = new QuickExpressAdapter(),
  httpsOptions?: NestApplicationOptions['httpsOptions'],
): Promise<NestExpressApplication> {
  const options = Object.assign(new NestApplicationContextOptions(), {
    httpsOptions,
    bodyParser: false,
    abortOnError: false,
    logger: false,
  });
  return NestFactory.create<NestExpressApplication>(root, adapter, options);
}

/** Resolves to the port. */
export async function listen(app: NestExpressApplication, address: { HOST: string; PORT: number }): Promise<number> {
  await app.init();
  await app.listen(address.PORT, address.HOST).catch((error: unknown) => {
    throw cannotListen(address, error);
  });
  app.useLogger(nestLogger(app.get(LOGGER)));
  return (app.getHttpServer().address() as AddressInfo).port;
}
