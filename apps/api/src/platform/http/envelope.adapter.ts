import { QuickExpressAdapter } from '@codex-fleet/backend/quick-express.adapter';
import type { OkEnvelope } from '@codex-fleet/contracts';
import type { Response } from 'express';
import type { Server } from 'node:http';
import type { ServerOptions } from 'node:https';
import { routeUpgrades } from './upgrades';

/**
 * Whatever a controller returns goes out as HTTP 200 inside the envelope. An interceptor could do the same,
 * at the price of an RxJS pipeline on every request. Routes that send something else take `@Res()`.
 */
export class EnvelopeAdapter extends QuickExpressAdapter {
  override createServer(tls?: ServerOptions): Server {
    return routeUpgrades(super.createServer(tls));
  }

  override reply(response: Response, data: unknown): void {
    response.status(200).json({ status: 'ok', data } satisfies OkEnvelope<unknown>);
  }
}
