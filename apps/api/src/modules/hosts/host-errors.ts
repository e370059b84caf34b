import { ApiError } from '@codex-fleet/backend/api-error';
import { INVALID_API_KEY, JOINED_HOST, KEY_REVOKED } from '@codex-fleet/contracts';

export const hostNotFound = () => new ApiError(404, 'Host not found');
export const keyMissing = () => new ApiError(401, 'API key missing');
export const keyInvalid = (revoked: boolean) =>
  new ApiError(401, INVALID_API_KEY, revoked ? { details: { code: KEY_REVOKED } } : {});

/** The bound address is left out: whoever stole a key has no need to learn it. */
export const wrongAddress = (received: string) =>
  new ApiError(403, 'API key not allowed from this IP', { details: { code: 'ip_mismatch', received_ip: received } });

export const wrongInstallation = () =>
  new ApiError(403, 'Installation ID mismatch', { details: { code: 'installation_mismatch' } });

export const windowClosed = () =>
  new ApiError(403, 'Insecure host API access disabled', { details: { code: 'insecure_api_disabled' } });

export const nameTaken = (fqdn: string) =>
  new ApiError(409, `The fleet has a host named ${fqdn} already`, { details: { code: 'name_taken' } });

export const JOINED_HOST_RULE = "A host that came with a join key cannot change the fleet's login or documents";
export const joinedHostRefused = () => new ApiError(403, JOINED_HOST_RULE, { details: { code: JOINED_HOST } });
