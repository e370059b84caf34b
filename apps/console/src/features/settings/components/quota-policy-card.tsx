import type { OverviewResponse } from '@codex-fleet/contracts';
import { Card, type Option, SelectField, TextField } from '@codex-fleet/ui';
import { SettingForm } from '../../../shared/setting-form';
import { SettingSwitch } from '../../../shared/setting-switch';

const AT_THE_LIMIT: Option[] = [
  ['true', 'Do not start Codex'],
  ['false', 'Only warn'],
];
const PARTITIONS: Option[] = [
  ['0', 'No daily limit'],
  ['5', 'A fifth of the week'],
  ['7', 'A seventh of the week'],
];

export function QuotaPolicyCard({
  quota_hard_fail,
  quota_limit_percent,
  quota_week_partition,
  quota_use_credits,
}: OverviewResponse) {
  const saved = {
    hard_fail: String(quota_hard_fail),
    limit_percent: String(quota_limit_percent),
    week_partition: String(quota_week_partition),
  };
  return (
    <Card
      title="Quota policy"
      description="What cdx does as the quota runs out. It only warns a host that is exempt from the limit (VIP), and does not stop a Codex that is started without cdx."
    >
      <SettingForm
        saved={saved}
        path="quota-mode"
        bodyFor={(fields) => ({ ...fields, use_credits: quota_use_credits })}
        action="Save quota policy"
      >
        {(field) => (
          <>
            <TextField
              label="Limit, in percent"
              type="number"
              min={50}
              max={100}
              required
              {...field('limit_percent')}
            />
            <SelectField label="At the limit" options={AT_THE_LIMIT} {...field('hard_fail')} />
            <SelectField label="Daily allowance" options={PARTITIONS} {...field('week_partition')} />
          </>
        )}
      </SettingForm>
      <SettingSwitch
        label="Use bought credits"
        hint="Once the plan is used up, cdx warns and lets Codex run on credits. A limit below 100% still stops hosts before then."
        checked={quota_use_credits}
        path="quota-mode"
        bodyFor={(use_credits) => ({ hard_fail: quota_hard_fail, use_credits })}
      />
    </Card>
  );
}
