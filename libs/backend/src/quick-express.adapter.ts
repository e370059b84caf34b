import type { NestApplicationOptions } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import type { Express } from 'express';
import { createServer, IncomingMessage, type Server, ServerResponse } from 'node:http';
import { createServer as createHttpsServer, type ServerOptions } from 'node:https';

/** Node would wait five minutes for a request that trickles in, and look only twice a minute. */
const SLOW_CLIENTS = { headersTimeout: 20_000, requestTimeout: 60_000, connectionsCheckingInterval: 1000 };

function classesFor(app: Express) {
  class Request extends IncomingMessage {}
  class Response<Incoming extends IncomingMessage> extends ServerResponse<Incoming> {}
  Object.assign(app, {
    request: Object.setPrototypeOf(Request.prototype, app.request) as unknown,
    response: Object.setPrototypeOf(Response.prototype, app.response) as unknown,
  });
  return { IncomingMessage: Request, ServerResponse: Response };
}

/**
 * Express changes the prototype of each request and response, which makes V8 slow at every later use of them.
 * Here they are made with that prototype, so there is nothing to change. Of Nest's options it reads only `httpsOptions`.
 * It relies on how Express and Nest's adapter work inside, so package.json pins both.
 */
export class QuickExpressAdapter extends ExpressAdapter {
  private readonly serverOptions = { ...SLOW_CLIENTS, ...classesFor(this.getInstance<Express>()) };

  override initHttpServer({ httpsOptions }: NestApplicationOptions): void {
    this.setHttpServer(this.createServer(httpsOptions));
  }

  /** A server for the app, which does not listen yet. */
  createServer(tls?: ServerOptions): Server {
    const app = this.getInstance<Express>();
    return tls ? createHttpsServer({ ...tls, ...this.serverOptions }, app) : createServer(this.serverOptions, app);
  }
}
