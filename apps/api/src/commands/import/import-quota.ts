import type { AuthJson } from '@codex-fleet/codex';
import { quotaAccountOf, QuotaReadingRow } from '../../modules/quota/quota-reading.entity';
import { parseReading } from '../../modules/quota/reading';
import { createdAtOf, type ImportRun, newPages } from './import-run';
import type { PhpRow } from './php-row';

function windowIn(row: PhpRow, name: string): object | undefined {
  const window = {
    used_percent: row.number(`${name}_used_percent`),
    limit_window_seconds: row.number(`${name}_limit_seconds`),
    reset_after_seconds: row.number(`${name}_reset_after_seconds`),
    reset_at: row.number(`${name}_reset_at`),
  };
  return window.used_percent === null ? undefined : window;
}

/** The row as ChatGPT's answer that it was made from. */
const answerIn = (row: PhpRow) => ({
  plan_type: row.text('plan_type'),
  rate_limit: {
    allowed: row.flag('rate_allowed'),
    limit_reached: row.flag('rate_limit_reached'),
    primary_window: windowIn(row, 'primary'),
    secondary_window: windowIn(row, 'secondary'),
  },
  credits: {
    has_credits: row.flag('has_credits'),
    unlimited: row.flag('unlimited'),
    balance: row.text('credit_balance'),
    approx_local_messages: row.text('approx_local_messages'),
    approx_cloud_messages: row.text('approx_cloud_messages'),
  },
});

/** The old server does not say whose quota a reading is, so all count as its present login's. */
export async function importQuota(run: ImportRun, login: AuthJson): Promise<void> {
  const account = quotaAccountOf(login);
  for await (const page of newPages(run, 'chatgpt_usage_snapshots')) {
    for (const row of page.filter((each) => each.text('status') === 'ok')) {
      const createdAt = row.time('fetched_at') ?? createdAtOf(run, row);
      const reading = parseReading(answerIn(row), createdAt);
      if (!reading) continue;
      run.tx.append(QuotaReadingRow, { account, reading, createdAt });
      run.summary.count('chatgpt_usage_snapshots', 'imported');
    }
  }
}
