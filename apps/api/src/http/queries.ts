import { IsClamped } from './fields';

export class LimitQuery {
  @IsClamped(1, 500) limit = 50;
}

export class DaysQuery {
  @IsClamped(1, 180) days = 60;
}
