import { IsFlag, IsLine, IsOneOf, IsSha256, MustBe, Optional } from '@codex-fleet/backend/fields';
import type { AuthDocument, SyncPurpose, SyncRequest } from '@codex-fleet/contracts';
import { isJsonObject } from '@codex-fleet/util/json';
import { VersionsDto } from '../auth/auth.dto';
import { AreUsageIds } from '../usage/usage-ids';

const isHashByName = (value: unknown) =>
  isJsonObject(value) && Object.values(value).every((hash) => typeof hash === 'string');

export class SyncDto extends VersionsDto implements SyncRequest {
  @Optional() @IsOneOf(['launch', 'background', 'renewal']) purpose: SyncPurpose = 'launch';
  @Optional() @IsLine(2048) server_url?: string;
  @Optional() @IsSha256() auth_digest?: string;
  @Optional() @MustBe('an auth.json', isJsonObject, { type: Object }) offer?: AuthDocument;
  @Optional() @IsFlag() replace = false;
  @Optional() @IsFlag() rejected = false;
  @Optional() @IsFlag() needs_no_login = false;
  @AreUsageIds() usage_ids?: string[];
  @Optional() @IsSha256() prices_sha256?: string;
  @Optional() @IsSha256() agents_sha256?: string;
  @Optional() @IsSha256() config_sha256?: string;
  @Optional() @MustBe('an object of hashes by file name', isHashByName, { type: Object }) slash_commands?: Record<
    string,
    string
  >;
}
