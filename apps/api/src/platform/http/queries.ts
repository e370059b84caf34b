import { IsClamped, Optional } from '@codex-fleet/backend/fields';

export class LimitQuery {
  @Optional() @IsClamped(1, 500) limit = 50;
}

export class DaysQuery {
  @Optional() @IsClamped(1, 180) days = 60;
}
