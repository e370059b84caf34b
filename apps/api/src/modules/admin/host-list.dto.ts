import { IsClamped, IsInteger, IsLine, IsOneOf, Optional } from '@codex-fleet/backend/fields';
import type { HostFilter, HostSort } from '@codex-fleet/contracts';
import { HOST_FILTERS } from '../hosts/host-filters';

export class HostListQuery {
  /** Without it, every host is listed, and the other fields do not count. */
  @Optional() @IsClamped(1, 1_000_000) page?: number;
  @Optional() @IsClamped(1, 200) per_page = 50;
  @Optional() @IsLine(255) q?: string;
  @Optional() @IsOneOf(HOST_FILTERS) only?: HostFilter;
  /** The hosts that came with this join key. */
  @Optional() @IsInteger(1) join_key?: number;
  @Optional() @IsOneOf(['name', 'last_seen', 'codex', 'tokens', 'all_tokens', 'cost']) sort: HostSort = 'name';
  @Optional() @IsOneOf(['asc', 'desc']) direction: 'asc' | 'desc' = 'asc';
}
