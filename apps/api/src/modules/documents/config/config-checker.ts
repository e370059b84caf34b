import { invalidField } from '@codex-fleet/backend/api-error';
import { AppServerError } from '@codex-fleet/codex';
import { checkConfig } from '@codex-fleet/runner';
import { parseToml } from '@codex-fleet/util/toml';
import { Injectable } from '@nestjs/common';
import { ConfiguredRunner } from '../../runner/configured-runner';

const unchecked = (why: string): string[] => [`Codex has not checked this config: ${why}.`];

/** A config that Codex cannot load would stop it on every host at once. */
@Injectable()
export class ConfigChecker {
  constructor(private readonly configuredRunner: ConfiguredRunner) {}

  /** Throws for what would stop Codex from starting, and resolves to warnings for the rest. */
  async check(content: string): Promise<string[]> {
    const { codex } = this.configuredRunner;
    if (!codex) return unchecked('the runner is off');
    try {
      const { problem, warnings } = await checkConfig(codex, parseToml(content));
      if (problem) throw invalidField(problem.key || 'settings', `would stop Codex from starting: ${problem.reason}`);
      return warnings.map(({ key, reason }) => `${key} ${reason}.`);
    } catch (error) {
      if (error instanceof AppServerError) return unchecked(error.message);
      throw error;
    }
  }
}
