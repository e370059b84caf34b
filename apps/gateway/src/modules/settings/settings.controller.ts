import { BodyIs } from '@codex-fleet/backend/body-is';
import { MustBe } from '@codex-fleet/backend/fields';
import type {
  AppSettingsResponse,
  ConfigResponse,
  ConfigValues,
  SuccessResponse,
  WriteConfigBatchRequest,
} from '@codex-fleet/contracts/gateway';
import { isJsonObject, objectOf } from '@codex-fleet/util/json';
import { Body, Controller, Get, Param, Patch, Put } from '@nestjs/common';
import { invalid } from '../../platform/http/gateway-error';
import { SUCCESS } from '../../platform/http/inputs';
import { SettingsService } from './settings.service';

class WriteBatchDto implements WriteConfigBatchRequest {
  @MustBe('an object of values by config key', isJsonObject, { type: Object }) values!: ConfigValues;
}

@Controller('api/v2')
export class SettingsController {
  constructor(private readonly settings: SettingsService) {}

  /** Reads the effective config, with secrets redacted. */
  @Get('config')
  read(): Promise<ConfigResponse> {
    return this.settings.read();
  }

  /** Writes one value to config.toml. Null removes the key. */
  @Put('config')
  @BodyIs('WriteConfigRequest')
  async write(@Body() body: unknown): Promise<SuccessResponse> {
    // Not a DTO, to which a null is no value.
    const { key, value } = objectOf(body);
    if (typeof key !== 'string' || value === undefined) throw invalid('key and value are required');
    await this.settings.write({ [key]: value });
    return SUCCESS;
  }

  /** Writes several values, all or none. */
  @Patch('config')
  async writeBatch(@Body() { values }: WriteBatchDto): Promise<SuccessResponse> {
    await this.settings.write(values);
    return SUCCESS;
  }

  /** Reads which apps and tools are on, and who approves their calls. */
  @Get('apps/settings')
  readApps(): Promise<AppSettingsResponse> {
    return this.settings.readApps();
  }

  /** Changes those settings for one app, or for `_default`. Null removes a setting. */
  @Patch('apps/:app_id/settings')
  @BodyIs('AppSettings')
  async writeApp(@Param('app_id') app: string, @Body() body: unknown): Promise<AppSettingsResponse> {
    await this.settings.writeApp(app, body);
    return this.settings.readApps();
  }
}
