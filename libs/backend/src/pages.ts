import { type RequestHandler, Router, static as serveStatic } from 'express';
import helmet from 'helmet';
import { join } from 'node:path';

const OWN = ["'self'"];
const NONE = ["'none'"];
const DIRECTIVES = { defaultSrc: OWN, baseUri: NONE, formAction: NONE, frameAncestors: NONE, objectSrc: NONE };

/** Answers hold secrets, so no cache may keep them. */
export const apiHeaders: RequestHandler = (_request, response, next) => {
  response.setHeader('Cache-Control', 'no-store').setHeader('X-Content-Type-Options', 'nosniff');
  next();
};

/** A page that Vite has built, under a policy that lets it load nothing from elsewhere. */
export const pageFiles = (folder: string, allowances: Record<string, string[]> = {}): Router =>
  Router()
    .use(
      helmet({
        contentSecurityPolicy: { useDefaults: false, directives: { ...DIRECTIVES, ...allowances } },
        strictTransportSecurity: false,
      }),
    )
    .use('/assets', serveStatic(join(folder, 'assets'), { immutable: true, maxAge: '1y', fallthrough: false }))
    .use(serveStatic(folder))
    // Every other path is a view, which the page's own router shows.
    .get('/{*view}', (_request, response) => response.sendFile('index.html', { root: folder }));
