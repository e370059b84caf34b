import { Controller, Get, Res } from '@nestjs/common';
import type { Response } from 'express';
import { Registry } from 'prom-client';
import { AlwaysOn } from '../../platform/access/route-decorators';
import { FleetMetrics } from './fleet-metrics';
import { ServerMetrics } from './server-metrics';

@Controller('metrics')
@AlwaysOn()
export class MetricsController {
  constructor(
    private readonly server: ServerMetrics,
    private readonly fleet: FleetMetrics,
  ) {}

  /** The fleet and this server, in Prometheus's text format. */
  @Get()
  async read(@Res() response: Response): Promise<void> {
    const registry = Registry.merge([await this.fleet.read(), this.server.registry]);
    response.set('Content-Type', registry.contentType).end(await registry.metrics());
  }
}
