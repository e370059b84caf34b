import { invalidField } from '@codex-fleet/backend/api-error';
import { Aliases } from '@codex-fleet/backend/dto';
import { IsFlag, IsInteger, IsLine, IsOneOf, IsSha256, Optional, trimmed } from '@codex-fleet/backend/fields';
import { parseJson } from '@codex-fleet/backend/parse-json';
import { bareVersion } from '@codex-fleet/codex';
import { isJsonObject, type JsonObject } from '@codex-fleet/util/json';

const COMMANDS = ['retrieve', 'store'] as const;

// A version is only for show, so an odd one is tidied rather than allowed to keep a host from its login.
const toVersion = (value: unknown): unknown =>
  typeof value === 'string' ? trimmed(bareVersion(value.replace(/[^ -~]/g, ' ')).slice(0, 64)) : undefined;

export class VersionsDto {
  @Optional() @IsLine(64, toVersion) client_version?: string;
  @Optional() @IsLine(64, toVersion) @Aliases('cdx_version') wrapper_version?: string;
}

export class AuthCommandDto extends VersionsDto {
  @Optional() @IsOneOf(COMMANDS) command: (typeof COMMANDS)[number] = 'retrieve';
}

export class RetrieveDto {
  @IsLine(64) last_refresh!: string;
  @IsSha256() @Aliases('auth_digest', 'auth_sha') digest!: string;
}

export class UploadDto {
  @Optional() @IsInteger(0) host_id?: number;
}

export class HostAuthQuery {
  @Optional() @IsFlag() include_body = false;
}

const REQUEST_FIELDS = new Set([
  ...['command', 'digest', 'auth_digest', 'auth_sha'],
  ...['client_version', 'wrapper_version', 'cdx_version', 'installation_id', 'host_id'],
]);

/** The auth.json in a request: an uploaded file, `auth` as an object or as JSON text, or the body itself. */
export function submittedAuth(body: JsonObject, file?: Buffer): JsonObject {
  const given = file ?? body.auth;
  if (given === undefined)
    return Object.fromEntries(Object.entries(body).filter(([name]) => !REQUEST_FIELDS.has(name)));
  const auth = typeof given === 'string' || Buffer.isBuffer(given) ? parseAuth(given) : given;
  if (!isJsonObject(auth)) throw invalidField('auth', 'must be a JSON object');
  return auth;
}

function parseAuth(source: string | Buffer): unknown {
  try {
    return parseJson(source);
  } catch {
    throw invalidField('auth', 'is not valid JSON in UTF-8 or UTF-16: it must be the whole of an auth.json');
  }
}
