import { Build } from '@codex-fleet/backend/build';
import { CodexRunner, type PrivateCodex, type Runner } from '@codex-fleet/runner';
import { Injectable } from '@nestjs/common';
import { Config } from '../../platform/config/config';
import { OutsideService } from '../../platform/outside/outside.service';
import { RemoteRunner } from './remote-runner';
import { createPrivateCodex } from './runner-codex';

/** What AUTH_RUNNER and AUTH_RUNNER_URL select. With the runner off, there is none of these. */
@Injectable()
export class ConfiguredRunner {
  /** Signs in and loads configs, even beside a remote runner. */
  readonly codex?: PrivateCodex;
  readonly local?: CodexRunner;
  /** Checks and refreshes the login. */
  readonly current?: Runner;

  constructor(config: Config, build: Build, outside: OutsideService) {
    if (config.runnerMode === 'off') return;
    const { AUTH_RUNNER_URL, AUTH_RUNNER_TIMEOUT } = config.env;
    this.codex = createPrivateCodex(config, build);
    this.local = new CodexRunner(this.codex, AUTH_RUNNER_TIMEOUT);
    this.current = AUTH_RUNNER_URL ? new RemoteRunner(AUTH_RUNNER_URL, config.env, outside) : this.local;
  }
}
