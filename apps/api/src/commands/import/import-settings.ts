import { isCodexVersion } from '@codex-fleet/codex';
import { pick } from '@codex-fleet/util/collections';
import { wireTime } from '@codex-fleet/util/time';
import { HostEntity } from '../../modules/hosts/host.entity';
import { CHOSEN_POLICY, type Policy } from '../../modules/policy/policy.service';
import { INSTALLATION_ID } from '../../platform/settings/installation';
import { importItem } from './import-item';
import type { ImportRun } from './import-run';
import type { PhpRow } from './php-row';

const VALUE = 'version';

const flag = (row: PhpRow) => row.flag(VALUE) ?? undefined;

function clamped(row: PhpRow, min: number, max: number): number | undefined {
  const number = row.number(VALUE);
  return number === null ? undefined : Math.min(max, Math.max(min, Math.round(number)));
}

function pin(row: PhpRow): Partial<Policy> {
  const version = row.text(VALUE);
  return isCodexVersion(version)
    ? { locked_version: version, locked_at: wireTime(row.time('updated_at')) }
    : { locked_version: undefined, locked_at: undefined };
}

const POLICY: Record<string, (row: PhpRow) => Partial<Policy>> = {
  api_disabled: (row) => ({ disabled: flag(row) }),
  cdx_silent: (row) => ({ silent: flag(row) }),
  quota_hard_fail: (row) => ({ hard_fail: flag(row) }),
  quota_limit_percent: (row) => ({ limit_percent: clamped(row, 50, 100) }),
  quota_week_partition: (row) => ({ week_partition: [0, 5, 7].find((days) => days === row.number(VALUE)) }),
  inactivity_window_days: (row) => ({ inactivity_window_days: clamped(row, 0, 60) }),
  client_version_lock: pin,
};

/** Which login is current, caches, the runner's last results, and copies of the config's model and effort. */
const DERIVED =
  /^(canonical_payload_id|client_available|wrapper|daily_preflight|runner_\w+|cdx_model|cdx_reasoning_effort)$/;

export const isKnownSetting = (name: string): boolean => Object.hasOwn(POLICY, name) || DERIVED.test(name);

const ifSet = (fields: Partial<Policy>) =>
  Object.values<unknown>(fields).some((value) => value !== undefined) ? fields : undefined;

export async function importPolicy(run: ImportRun): Promise<void> {
  const { tx, settings, source, summary } = run;
  for (const [key, read] of Object.entries(POLICY)) {
    const fields = read(await source.setting(key));
    const chosen = pick(await settings.within(tx, CHOSEN_POLICY), Object.keys(fields) as (keyof Policy)[]);
    await importItem(run, { table: 'versions', key, there: ifSet(fields), here: ifSet(chosen) }, () =>
      settings.update(tx, CHOSEN_POLICY, (saved) => ({ ...saved, ...fields })),
    );
  }
  if ((await settings.within(tx, CHOSEN_POLICY)).disabled)
    summary.note('The kill switch is on, as on the old server. Turn it off in the console.');
}

/** Before the hosts, because those that were enrolled here would refuse another id. */
export async function importInstallationId(
  { tx, settings, config, summary }: ImportRun,
  id: string | undefined,
): Promise<void> {
  const present = config.env.INSTALLATION_ID ?? (await settings.within(tx, INSTALLATION_ID));
  if (id === undefined) summary.note('The file has no INSTALLATION_ID, so this server uses its own.');
  else if (present === id) return;
  else if (config.env.INSTALLATION_ID)
    summary.note(`INSTALLATION_ID is set here, and is not the old server's (${id}).`);
  else if (await tx.manager.exists(HostEntity))
    summary.note(
      `This server has hosts already, so it keeps its installation id, and refuses a client that sends the old one. To swap them, set INSTALLATION_ID=${id}.`,
    );
  else await settings.update(tx, INSTALLATION_ID, () => id);
}
