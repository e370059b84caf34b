import Sqlite from 'better-sqlite3';
import { join } from 'node:path';
import type { Scene } from '../src/scene';
import { DAY, DAYS, HOSTS, HOUR, type Run } from './activity';

const READ_EVERY = HOUR / 2;
const OLD_DIGEST = '1'.repeat(64);

/** A window of the quota, which began a while ago and is moved by the runs in it. */
function quotaWindow(
  runs: Run[],
  now: number,
  {
    length,
    age,
    percentPerResponse,
    idlePercent,
  }: Record<'length' | 'age' | 'percentPerResponse' | 'idlePercent', number>,
) {
  const beganAt = now - age;
  const at = (time: number) => {
    const start = beganAt + Math.floor((time - beganAt) / length) * length;
    const responses = runs.filter((run) => run.at >= start && run.at <= time).flatMap(({ usages }) => usages).length;
    const usedPercent = Math.min(
      100,
      Math.round(responses * percentPerResponse + (idlePercent * (time - start)) / length),
    );
    return { usedPercent, seconds: length / 1000, resetsAt: start + length };
  };
  return { beganAt, at };
}

/** The API dates everything now, so the past is written into the scratch database itself. */
export async function backdate(scene: Scene, runs: Run[]): Promise<void> {
  const now = Date.now();
  const short = quotaWindow(runs, now, { length: 5 * HOUR, age: 3.2 * HOUR, percentPerResponse: 1.5, idlePercent: 14 });
  const long = quotaWindow(runs, now, { length: 7 * DAY, age: 4.6 * DAY, percentPerResponse: 0.13, idlePercent: 10 });
  const { chatGpt } = scene.openAi;
  chatGpt.windowsBeganAt = { fiveHours: short.beganAt, week: long.beganAt };
  Object.assign(chatGpt.quota, { fiveHours: short.at(now).usedPercent, week: long.at(now).usedPercent });
  await scene.set('chatgpt/usage/refresh');

  const database = new Sqlite(join(scene.fleet.env.DATA_DIR, 'fleet.sqlite'));
  database.transaction(() => {
    database.exec(`
      DELETE FROM quota_readings WHERE id < (SELECT MAX(id) FROM quota_readings);
      DELETE FROM audit_log WHERE action = 'token.usage';
      UPDATE usage_entries SET created_at = occurred_at;
      UPDATE usage_ingests SET created_at = run.at FROM (SELECT ingest_id, MAX(occurred_at) AS at FROM usage_entries GROUP BY 1) run WHERE id = run.ingest_id;
      UPDATE hosts SET created_at = ${now - DAYS * DAY},
        api_calls = (SELECT COUNT(*) FROM usage_ingests WHERE host_id = hosts.id),
        last_seen_at = (SELECT MAX(created_at) FROM usage_ingests WHERE host_id = hosts.id)
        WHERE NOT ephemeral;
      -- Services are offline until they are started.
      UPDATE hosts SET online_until = 0 WHERE online_until IS NOT NULL;
      -- Two hosts have reported for all the jobs that have come and gone.
      UPDATE join_keys SET uses = (SELECT COUNT(*) FROM usage_ingests JOIN hosts ON hosts.id = host_id WHERE join_key_id = join_keys.id)
        WHERE ephemeral;
      UPDATE host_users SET last_seen = COALESCE((SELECT last_seen_at FROM hosts WHERE id = host_id), last_seen);
    `);
    const ageToken = database.prepare(
      'UPDATE hosts SET token_expires_at = ?, token_warning_at = ?, recent_digests = ? WHERE fqdn = ?',
    );
    for (const { fqdn, hasOldToken } of HOSTS)
      if (hasOldToken) ageToken.run(now + 20 * HOUR, now - DAY, OLD_DIGEST, fqdn);
    const insert = database.prepare(`
      INSERT INTO quota_readings (account, reading, created_at)
      SELECT account, json_patch(reading, ?), ? FROM quota_readings ORDER BY id LIMIT 1
    `);
    for (let time = now - DAYS * DAY; time < now; time += READ_EVERY)
      insert.run(JSON.stringify({ short: short.at(time), long: long.at(time) }), time);
  })();
  database.close();
  // The server notices the new rows at its next reading.
  await scene.set('chatgpt/usage/refresh');
}
