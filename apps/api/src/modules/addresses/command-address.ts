import { invalidField } from '@codex-fleet/backend/api-error';
import { parseBaseUrl } from '@codex-fleet/util/url';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { Request } from 'express';
import type { Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Config } from '../../platform/config/config';
import { arrivalOf } from '../../platform/http/arrival';
import { proxyProblemOf, requireBaseUrl } from '../../platform/http/caller';
import { AddressesService } from './addresses.service';
import { parseAddress, urlOf } from './parse-address';

export interface CommandAddress {
  url: string;
  pin: string | null;
  /** Why a command with it may not work. */
  warning?: string;
}

/** Chooses the address that goes into an install command. */
@Injectable()
export class CommandAddresses {
  constructor(
    private readonly config: Config,
    private readonly adapters: HttpAdapterHost,
    private readonly addresses: AddressesService,
  ) {}

  mainUrlFor(request: Request): string {
    if (arrivalOf(request) !== 'added') return requireBaseUrl(request);
    const { port } = (this.adapters.httpAdapter.getHttpServer() as Server).address() as AddressInfo;
    return this.config.env.PUBLIC_BASE_URL ?? this.config.localUrl(port);
  }

  /** The one that is asked for, else the newest added address that is served, else the main one. */
  async choose(request: Request, asked?: string): Promise<CommandAddress> {
    const added = await this.addresses.added();
    const parsed = asked && parseAddress(asked);
    const chosen = added.find(({ url, problem }) => (asked ? parsed && url === urlOf(parsed) : !problem));
    if (chosen) return { url: chosen.url, pin: chosen.pin, warning: chosen.problem ?? undefined };
    const main = this.mainUrlFor(request);
    if (!asked || parseBaseUrl(asked) === main) return { url: main, pin: null, warning: proxyProblemOf(request) };
    throw invalidField('address', `must be one of the server's: ${[main, ...added.map(({ url }) => url)].join(', ')}`);
  }

  /** The one that a host has called. */
  async calledBy(request: Request): Promise<CommandAddress> {
    const url = requireBaseUrl(request);
    const pin = arrivalOf(request) === 'added' ? await this.addresses.pinAt(url) : null;
    return { url, pin, warning: proxyProblemOf(request) };
  }
}
