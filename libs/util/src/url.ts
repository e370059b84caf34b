/** An http(s) origin with an optional path and no final slash, safe to put inside a shell's double quotes. */
export function parseBaseUrl(text: string): string | undefined {
  if (!/^https?:\/\/[\w.:[\]-]+(\/[\w./~-]*)?$/i.test(text) || !URL.canParse(text)) return undefined;
  const { origin, pathname } = new URL(text);
  return origin + pathname.replace(/\/+$/, '');
}

/** With no user name or password, which `fetch` refuses. */
export const isHttpUrl = (text: string): boolean => /^https?:\/\/[^@/]+(\/|$)/i.test(text) && URL.canParse(text);

/** As a socket takes it: an IPv6 address has no brackets. */
export const hostnameOf = (url: string): string => new URL(url).hostname.replace(/^\[|\]$/g, '');

export function portOf(url: string): number {
  const { port, protocol } = new URL(url);
  return Number(port || (protocol === 'https:' ? 443 : 80));
}
