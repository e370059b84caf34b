import type { NestApplicationOptions } from '@nestjs/common';
import { ExpressAdapter } from '@nestjs/platform-express';
import type { Express } from 'express';
import { createServer, IncomingMessage, ServerResponse } from 'node:http';
import { createServer as createHttpsServer } from 'node:https';

/**
 * Express changes the prototype of each request and response, which makes V8 slow at every later use of them.
 * Here they are made with that prototype, so there is nothing to change. Of Nest's options it reads only `httpsOptions`.
 * It relies on how Express and Nest's adapter work inside, so package.json pins both.
 */
export class QuickExpressAdapter extends ExpressAdapter {
  override initHttpServer({ httpsOptions }: NestApplicationOptions): void {
    const app = this.getInstance<Express>();
    class Request extends IncomingMessage {}
    class Response<Incoming extends IncomingMessage> extends ServerResponse<Incoming> {}
    Object.assign(app, {
      request: Object.setPrototypeOf(Request.prototype, app.request) as unknown,
      response: Object.setPrototypeOf(Response.prototype, app.response) as unknown,
    });
    const classes = { IncomingMessage: Request, ServerResponse: Response };
    this.setHttpServer(
      httpsOptions ? createHttpsServer({ ...httpsOptions, ...classes }, app) : createServer(classes, app),
    );
  }
}
