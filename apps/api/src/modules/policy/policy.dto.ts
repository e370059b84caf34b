import { Coerce } from '@codex-fleet/backend/dto';
import { IsClamped, IsFlag, IsVersionOr, MustBe, Optional, toInteger } from '@codex-fleet/backend/fields';

export class ApiStateDto {
  @IsFlag() disabled!: boolean;
}

export class SilentDto {
  @IsFlag() silent!: boolean;
}

export class QuotaModeDto {
  @IsFlag() hard_fail!: boolean;
  @Optional() @IsClamped(50, 100) limit_percent?: number;
  @Optional() @IsFlag() use_credits?: boolean;

  @Optional()
  @Coerce((value) => (value === 'off' ? 0 : toInteger(value)))
  @MustBe('0 or off, 5, or 7', (value) => value === 0 || value === 5 || value === 7)
  week_partition?: number;
}

export class FleetVersionDto {
  @IsVersionOr('latest') selection!: string;
}

export class PrunePolicyDto {
  @IsClamped(0, 60) inactivity_days!: number;
}
