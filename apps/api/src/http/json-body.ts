import { raw, type Request, type RequestHandler } from 'express';
import { ApiError } from './api-error';
import { parseJson } from './json';

const MAX_BODY_MIB = 4;
export const MAX_BODY_BYTES = MAX_BODY_MIB * 1024 * 1024;

export const bodyTooLarge = (): ApiError => new ApiError(413, `The request body is larger than ${MAX_BODY_MIB} MiB`);

const readBytes = raw({ type: () => true, limit: MAX_BODY_BYTES });

/** An admin's file upload is read by its route, once access has been checked. */
const isFileUpload = (request: Request): boolean =>
  request.url.startsWith('/admin/') && Boolean(request.is('multipart/form-data'));

/** Reads every body as JSON, whatever its Content-Type says. */
export const jsonBody: RequestHandler = (request, response, next) => {
  request.body = {};
  if (isFileUpload(request)) return next();
  // body-parser would first read all that was announced, however much that is.
  if (Number(request.get('content-length')) > MAX_BODY_BYTES) return next(bodyTooLarge());

  readBytes(request, response, (error?: unknown) => {
    if (error) return next((error as { status?: number }).status === 413 ? bodyTooLarge() : error);
    try {
      if (Buffer.isBuffer(request.body)) request.body = parseJson(request.body);
    } catch (invalid) {
      return next(invalid);
    }
    next();
  });
};
