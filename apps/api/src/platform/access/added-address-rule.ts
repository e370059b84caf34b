import { ApiError } from '@codex-fleet/backend/api-error';
import type { RequestHandler } from 'express';
import type { Config } from '../config/config';
import { arrivalOf } from '../http/arrival';

export const notForAdmins = () =>
  new ApiError(
    404,
    'With ADMIN_ACCESS_MODE=none, an added address serves hosts only. Use the address in HOST and PORT.',
  );

/** For pages, which no guard sees. */
export const hideOnAddedAddresses =
  ({ adminAccessMode }: Config): RequestHandler =>
  (request, _response, next) =>
    next(adminAccessMode === 'none' && arrivalOf(request) === 'added' ? notForAdmins() : undefined);
