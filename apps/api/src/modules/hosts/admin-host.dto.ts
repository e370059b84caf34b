import { normalizeAddress } from '@codex-fleet/backend/addresses';
import { Aliases, Coerce } from '@codex-fleet/backend/dto';
import { IsClamped, IsFlag, IsInteger, IsLine, IsVersionOr, MustBe, Optional } from '@codex-fleet/backend/fields';
import { IDLE_LIMIT_MINUTES } from '@codex-fleet/contracts';

export class SecureDto {
  @IsFlag() secure!: boolean;
}

export class VipDto {
  @IsFlag() vip!: boolean;
}

export class RoamingDto {
  @IsFlag() allow!: boolean;
}

export class NameDto {
  @IsLine(255) fqdn!: string;
}

const toAddress = (value: unknown) => (typeof value === 'string' && normalizeAddress(value.trim())) || false;

export class AllowedAddressDto {
  @Coerce(toAddress) @MustBe('an IP address', Boolean, { type: String }) ip!: string;
}

export class Ipv4Dto {
  @IsFlag() force!: boolean;
}

export class OpenWindowDto {
  @Optional() @IsClamped(2, 60) duration_minutes?: number;
}

export class ModelOverridesDto {
  @Optional() @IsLine(190) model_override?: string;
  @Optional() @IsLine(64) reasoning_effort_override?: string;
}

export class HostVersionDto {
  @Optional() @IsVersionOr('global') @Aliases('client_version_override') selection = 'global';
}

export class IdleLimitDto {
  @Optional() @IsInteger(IDLE_LIMIT_MINUTES.least, IDLE_LIMIT_MINUTES.most) minutes?: number;
}

export class TlsChecksDto {
  @IsFlag() skip!: boolean;
}

export class OldWrapperDto {
  @IsFlag() keep!: boolean;
}
