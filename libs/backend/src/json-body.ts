import { objectOf } from '@codex-fleet/util/json';
import { raw, type RequestHandler } from 'express';
import { ApiError } from './api-error';
import { BodyBudget } from './body-budget';
import { parseJson } from './parse-json';

const MAX_BODY_MIB = 4;
export const MAX_BODY_BYTES = MAX_BODY_MIB * 1024 * 1024;

const bodyTooLarge = (): ApiError => new ApiError(413, `The request body is larger than ${MAX_BODY_MIB} MiB`);

const rawBody: RequestHandler = raw({ type: () => true, limit: MAX_BODY_BYTES });

const budget = new BodyBudget();
const noRoom = (): ApiError =>
  new ApiError(503, 'Too many large requests are under way', {}, { 'Retry-After': '5', Connection: 'close' });

const readBody: RequestHandler = (request, response, next) => {
  // body-parser would first read all that was announced, however much that is.
  if (Number(request.get('content-length')) > MAX_BODY_BYTES) {
    next(bodyTooLarge());
    return;
  }
  let isRefused = false;
  void rawBody(request, response, (error?: unknown) => {
    if (!isRefused) next(objectOf(error).status === 413 ? bodyTooLarge() : error);
  });
  budget.watch(request, response, MAX_BODY_BYTES, () => {
    isRefused = true;
    next(noRoom());
  });
};

const parseBody: RequestHandler = (request, _response, next) => {
  if (Buffer.isBuffer(request.body)) request.body = parseJson(request.body);
  next();
};

/**
 * Reads every body as JSON, whatever its Content-Type says.
 * @param uploadsUnder where a multipart body is left for its route to read, once access has been checked
 */
export const jsonBody = (uploadsUnder?: string): RequestHandler[] => [
  (request, response, next) => {
    request.body = {};
    const isUpload = uploadsUnder && request.url.startsWith(uploadsUnder) && request.is('multipart/form-data');
    if (isUpload) next();
    else void readBody(request, response, next);
  },
  parseBody,
];
