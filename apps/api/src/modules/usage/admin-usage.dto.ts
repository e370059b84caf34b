import { invalidField } from '@codex-fleet/backend/api-error';
import { IsClamped, IsDay, IsInteger, IsLine, IsOneOf, Optional } from '@codex-fleet/backend/fields';
import type { SeriesGrouping } from '@codex-fleet/contracts';
import { DAY, utcDay } from '@codex-fleet/util/time';

export class IngestsQuery {
  @Optional() @IsClamped(1, 1_000_000_000) page = 1;
  @Optional() @IsClamped(1, 200) per_page = 50;
  @Optional() @IsLine(255) q?: string;
  @Optional() @IsInteger(0) host_id?: number;
  /** An unknown key sorts by time, as it always has for existing scripts. */
  @Optional() @IsLine(64) sort = 'created_at';
  @Optional() @IsOneOf(['asc', 'desc']) direction: 'asc' | 'desc' = 'desc';
}

/** UTC days, both included. */
class DayRangeQuery {
  @Optional() @IsDay() from?: string;
  @Optional() @IsDay() to?: string;

  bounds(): [first: string, last: string] {
    const { from = '0000-01-01', to = '9999-12-31' } = this;
    if (from > to) throw invalidField('from', 'must not be after to');
    return [from, to];
  }
}

export class BreakdownQuery extends DayRangeQuery {
  @Optional() @IsOneOf(['host', 'model']) by: 'host' | 'model' = 'host';
}

export class SeriesQuery {
  /** The last 30 days by default. */
  @Optional() @IsDay() from = utcDay(Date.now() - 29 * DAY);
  @Optional() @IsDay() to = utcDay(Date.now());
  @Optional() @IsOneOf(['kind', 'model', 'host']) by: SeriesGrouping = 'kind';
  /** Below zero for an ephemeral join key. */
  @Optional() @IsInteger(-Number.MAX_SAFE_INTEGER) host_id?: number;
}

export class ExportQuery extends DayRangeQuery {
  @Optional() @IsOneOf(['days', 'entries']) rows: 'days' | 'entries' = 'days';
}
