import type { WebUiError, WebUiOk } from '@codex-fleet/contracts/gateway';
import type { Request, Response } from 'express';

export const OK: WebUiOk = { ok: true };
export const MISSING_TEXT = 'Missing text';

/** Express ignores case when it routes, so this must too. */
export const isWebUiRoute = ({ path }: Request): boolean => !/^\/api(\/|$)/i.test(path);

/** Two of this API's refusals are plain text. */
export function sendWebUiError(response: Response, error: string): void {
  if (error.startsWith('Invalid JSON')) response.type('text').send('Bad JSON');
  else if (error === MISSING_TEXT) response.type('text').send(error);
  else response.json({ ok: false, error } satisfies WebUiError);
}
