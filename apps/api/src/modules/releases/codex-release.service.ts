import { bareVersion, isCodexVersion } from '@codex-fleet/codex';
import type { VersionCheckResponse } from '@codex-fleet/contracts';
import { textOf } from '@codex-fleet/util/json';
import { HOUR, isWithin, wireTime } from '@codex-fleet/util/time';
import { Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config';
import { Database } from '../../platform/database/database';
import type { Job } from '../../platform/jobs/job';
import { JobsService } from '../../platform/jobs/jobs.service';
import { OutsideError } from '../../platform/outside/outside-error';
import { OutsideService } from '../../platform/outside/outside.service';
import { type SettingKey, SettingsService } from '../../platform/settings/settings.service';

const FRESH_FOR = 3 * HOUR;
const LATEST: SettingKey<{ version: string; checkedAt: number } | null> = { name: 'codex_release', fallback: null };

type Release = VersionCheckResponse['available_client'];

/** The latest Codex release, as GitHub last named it. */
@Injectable()
export class CodexReleaseService {
  private readonly job: Job;

  constructor(
    private readonly config: Config,
    private readonly database: Database,
    private readonly settings: SettingsService,
    private readonly outside: OutsideService,
    jobs: JobsService,
  ) {
    this.job = jobs.define({ name: 'codex release', interval: FRESH_FOR, run: (stopping) => this.fetch(stopping) });
  }

  async latest(): Promise<Omit<Release, 'error'>> {
    this.job.nudge();
    const latest = await this.settings.get(LATEST);
    if (!latest) return { version: null, updated_at: null, source: 'unknown' };
    const source = isWithin(latest.checkedAt, FRESH_FOR, Date.now()) ? 'cache' : 'cache_stale';
    return { version: latest.version, updated_at: wireTime(latest.checkedAt), source };
  }

  async checkNow(): Promise<Release> {
    const { ran, error = null } = await this.job.runNow();
    return { ...(await this.latest()), ...(ran && error === null && { source: 'github' }), error };
  }

  private async fetch(signal: AbortSignal): Promise<void> {
    const url = this.config.env.CODEX_RELEASES_URL;
    const release = await this.outside.json({ service: 'GitHub', url, timeoutSeconds: 10, maxMiB: 8, signal });
    const version = bareVersion(textOf(release.tag_name) ?? '');
    // Wrappers put the version into URLs and commands, so nothing but a version may pass.
    if (!isCodexVersion(version)) throw new OutsideError("GitHub's latest release names no Codex version");
    await this.database.write((tx) => this.settings.update(tx, LATEST, () => ({ version, checkedAt: Date.now() })));
  }
}
