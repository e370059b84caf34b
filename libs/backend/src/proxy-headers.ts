import type { IncomingMessage } from 'node:http';

const ADDED_BY_PROXIES = [
  /^(forwarded|forwarded-for|x-forwarded|via|cdn-loop)$/,
  /^x-(forwarded|original)-/,
  /(^|-)(real|client)-ip$/,
  /^(cf|tailscale|ngrok|x-envoy)-/,
];

/** A header that shows that the request came through a proxy. One that adds none cannot be told from a local caller. */
export const proxyHeaderIn = ({ headers }: IncomingMessage): string | undefined =>
  Object.keys(headers).find((name) => ADDED_BY_PROXIES.some((pattern) => pattern.test(name)));

/** For a request that no proxy can have passed on, whatever address it came from. */
export function dropProxyHeaders({ headers }: IncomingMessage): void {
  for (const name of Object.keys(headers))
    if (name.startsWith('x-mtls-') || ADDED_BY_PROXIES.some((pattern) => pattern.test(name))) headers[name] = undefined;
}

const SIGNS_OF_HTTPS = {
  'x-forwarded-proto': /^\s*https/i,
  'x-forwarded-scheme': /^https/i,
  'x-forwarded-ssl': /^on/i,
  'front-end-https': /^on/i,
  'cf-visitor': /"https"/,
  forwarded: /^[^,]*\bproto="?https/i,
};

/** Whether some proxy, trusted or not, says that the caller used HTTPS. */
export const claimsHttps = ({ headers }: IncomingMessage): boolean =>
  Object.entries(SIGNS_OF_HTTPS).some(([name, sign]) => sign.test(String(headers[name] ?? '')));
