import { routeOf } from '@codex-fleet/backend/request-log';
import { Injectable } from '@nestjs/common';
import type { RequestHandler } from 'express';
import { Gauge, Histogram, Registry } from 'prom-client';

/** What differs from one server to the next. */
@Injectable()
export class ServerMetrics {
  readonly registry = new Registry();
  private readonly durations = new Histogram({
    name: 'codex_fleet_http_request_duration_seconds',
    help: 'The time to answer a request',
    labelNames: ['method', 'route', 'status'],
    buckets: [0.005, 0.025, 0.1, 0.5, 2.5, 10],
    registers: [this.registry],
  });
  private readonly memory = new Gauge({
    name: 'process_resident_memory_bytes',
    help: 'The memory that this server holds',
    registers: [this.registry],
    collect: (): void => this.memory.set(process.memoryUsage.rss()),
  });

  readonly timeRequests: RequestHandler = (request, response, next) => {
    const end = this.durations.startTimer();
    response.on('finish', () => end({ method: request.method, route: routeOf(request), status: response.statusCode }));
    next();
  };
}
