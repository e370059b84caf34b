import type { IncomingMessage, Server } from 'node:http';

/** `main` is HOST and PORT, `loopback` is what the server keeps open beside them, and `added` is what an admin has added. */
export type Arrival = 'main' | 'loopback' | 'added';

const arrivals = new WeakMap<IncomingMessage, Arrival>();

export const markArrivals = (server: Server, arrival: Arrival): Server =>
  server.prependListener('request', (request: IncomingMessage) => arrivals.set(request, arrival));

export const arrivalOf = (request: IncomingMessage): Arrival => arrivals.get(request) ?? 'main';
