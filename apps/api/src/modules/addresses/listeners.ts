import { drain } from '@codex-fleet/backend/drain';
import { dropProxyHeaders } from '@codex-fleet/backend/proxy-headers';
import type { QuickExpressAdapter } from '@codex-fleet/backend/quick-express.adapter';
import { groupBy } from '@codex-fleet/util/collections';
import { hostnameOf, portOf } from '@codex-fleet/util/url';
import { Injectable } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import { X509Certificate } from 'node:crypto';
import { once } from 'node:events';
import type { Server } from 'node:http';
import { isIP } from 'node:net';
import { createSecureContext, Server as TlsServer } from 'node:tls';
import { Config } from '../../platform/config/config';
import { readTls, type TlsOptions } from '../../platform/config/tls';
import { markArrivals } from '../../platform/http/arrival';
import { AuthorityService, type Identity } from './authority.service';
import { isOwnAddress, ownAddressNamed } from './machine-addresses';

export interface Wanted {
  url: string;
  listensOn: string | null;
}

const NOT_OURS = 'this machine does not have that IP address';
const REASONS: Record<string, string | undefined> = {
  EADDRINUSE: 'something else is listening on that port',
  EADDRNOTAVAIL: NOT_OURS,
  EACCES: 'a port below 1024 needs root',
};

/** A name follows the machine to a new IP address. Undefined if the machine does not have it. */
async function ipToListenOn({ url, listensOn }: Wanted): Promise<string | null | undefined> {
  if (listensOn === null || isOwnAddress(listensOn)) return listensOn;
  return isIP(hostnameOf(url)) ? undefined : ownAddressNamed(hostnameOf(url));
}

/** This server's HTTPS sockets for the added addresses. */
@Injectable()
export class Listeners {
  private readonly given: TlsOptions | undefined;
  private readonly givenCertificate: X509Certificate | undefined;
  private readonly open = new Map<string, { server: Server; identity: Identity }>();
  private readonly closing = new Set<Promise<void>>();

  constructor(
    config: Config,
    private readonly adapters: HttpAdapterHost<QuickExpressAdapter>,
    private readonly authority: AuthorityService,
  ) {
    this.given = readTls(config.env);
    this.givenCertificate = this.given && new X509Certificate(this.given.cert);
  }

  /** Whether TLS_CERT is for this name or IP address. */
  hasGivenCertificate(host: string): boolean {
    return (isIP(host) ? this.givenCertificate?.checkIP(host) : this.givenCertificate?.checkHost(host)) !== undefined;
  }

  /** Serves these and no others. Resolves to the reason for each URL that it cannot serve. One call at a time. */
  async serve(wanted: Wanted[]): Promise<Map<string, string>> {
    const placed = await Promise.all(wanted.map(async (each) => ({ url: each.url, ip: await ipToListenOn(each) })));
    const failures = new Map(placed.filter(({ ip }) => ip === undefined).map(({ url }) => [url, NOT_OURS]));
    // A socket for all IP addresses leaves its port to no other.
    const wide = new Set(placed.filter(({ ip }) => ip === null).map(({ url }) => portOf(url)));
    const sockets = groupBy(
      placed.filter(({ ip }) => ip !== undefined),
      ({ url, ip }) => `${portOf(url)} ${wide.has(portOf(url)) ? '' : String(ip)}`,
    );
    for (const key of this.open.keys()) if (!sockets.has(key)) this.close(key);

    const ownNames = [...new Set(wanted.map(({ url }) => hostnameOf(url)))].filter(
      (host) => !this.hasGivenCertificate(host),
    );
    for (const [key, served] of sockets) {
      const needsOwn = served.some(({ url }) => ownNames.includes(hostnameOf(url)));
      const identity = this.given && !needsOwn ? this.given : await this.authority.identityFor(ownNames);
      await this.listen(key, identity).catch((error: unknown) => {
        const { code = '', message } = error as NodeJS.ErrnoException;
        for (const { url } of served) failures.set(url, REASONS[code] ?? message);
      });
    }
    return failures;
  }

  async closeAll(): Promise<void> {
    await this.serve([]);
    await Promise.all(this.closing);
  }

  private async listen(key: string, identity: Identity): Promise<void> {
    const { given } = this;
    const options = { ...given, ...identity };
    const existing = this.open.get(key);
    if (existing) {
      if (existing.identity !== identity && existing.server instanceof TlsServer)
        existing.server.setSecureContext(options);
      existing.identity = identity;
      return;
    }
    const givenContext = given && createSecureContext(given);
    const server = this.adapters.httpAdapter.createServer({
      ...options,
      SNICallback: (name, use) => use(null, this.hasGivenCertificate(name) ? givenContext : undefined),
    });
    // TLS ends here, so a tunnel from a trusted proxy's address would pass on whatever its caller claims.
    markArrivals(server, 'added').prependListener('request', dropProxyHeaders);
    const [port, ip] = key.split(' ');
    await once(server.listen({ port: Number(port), host: ip || undefined }), 'listening');
    this.open.set(key, { server, identity });
  }

  /** The port is free at once. The request that asked for this may itself be under way there, so nobody waits. */
  private close(key: string): void {
    const { server } = this.open.get(key) ?? {};
    this.open.delete(key);
    if (!server) return;
    const closed = drain(server).finally(() => this.closing.delete(closed));
    this.closing.add(closed);
  }
}
