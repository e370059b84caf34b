import { ReleasedAs } from '@codex-fleet/backend/released-as';
import type { VersionCheckResponse, Versions } from '@codex-fleet/contracts';
import { Controller, Get, Post } from '@nestjs/common';
import { KeyOptional } from '../hosts/optional-key.guard';
import { RunnerService } from '../runner/runner.service';
import { VersionsService } from './versions.service';

@Controller()
@ReleasedAs('Releases')
export class VersionsController {
  constructor(
    private readonly versions: VersionsService,
    private readonly runner: RunnerService,
  ) {}

  /** The fleet's Codex and wrapper versions, its policy, and the runner's state. */
  @Get('versions')
  @KeyOptional()
  async getVersions(): Promise<Versions> {
    this.runner.preflight();
    return (await this.versions.status()).versions;
  }

  /** Asks GitHub for the latest Codex release now. */
  @Post('admin/versions/check')
  checkVersions(): Promise<VersionCheckResponse> {
    return this.versions.checkNow();
  }
}
