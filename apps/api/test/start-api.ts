import { Build } from '@codex-fleet/backend/build';
import {
  createServerEnvironment,
  DIST_DIR,
  FakeOpenAi,
  FleetApi,
  runnerEnvironment,
  type Teardown,
} from '@codex-fleet/testing';
import { Refresher } from '../src/modules/runner/refresher';
import { Database } from '../src/platform/database/database';
import { JobsService } from '../src/platform/jobs/jobs.service';
import { UPTIME } from '../src/platform/jobs/uptime';
import { SettingsService } from '../src/platform/settings/settings.service';
import { startServer } from '../src/start-server';

export const BUILD = new Build('1.2.3', DIST_DIR);
export const EMPTY_RETRIEVE = { last_refresh: '2000-01-01T00:00:00Z', digest: '0'.repeat(64) };
export const WIRE_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\+00:00$/;

/** The real server, in this process, on a new database of the kind that Jest is running. */
export async function startApi(teardown: Teardown, overrides = {}) {
  return startApiOn(teardown, { ...(await createServerEnvironment(teardown)), ...overrides });
}

/** With the embedded runner, whose real Codex talks to a fake OpenAI. */
export async function startApiWithRunner(teardown: Teardown, overrides = {}) {
  const openAi = await FakeOpenAi.start(teardown);
  return { openAi, api: await startApi(teardown, { ...runnerEnvironment(teardown, openAi), ...overrides }) };
}

export async function startApiOn(teardown: Teardown, env, flags = {}) {
  const logs: string[] = [];
  const server = await startServer({
    env,
    ...flags,
    version: BUILD.version,
    distDir: BUILD.dir,
    logTo: { write: (line) => logs.push(line) },
  });
  let stopped;
  const stop = () => (stopped ??= server.stop());
  teardown.add(stop);

  const client = new FleetApi(server.url, env.ADMIN_TOKEN);
  const database = server.app.get(Database);
  return Object.assign(client, {
    env,
    logs,
    stop,
    database,
    app: server.app,
    port: server.port,
    warnings: server.warnings,
    /** Waits for background work that has started. */
    settle: async () => {
      await server.app.get(Refresher).idle();
      await server.app.get(JobsService).idle();
    },
    /** What the refresher does every few seconds. */
    runRefresher: () => server.app.get(Refresher).runIfNeeded(),
    /** What the schedule does once a minute. */
    tick: () => server.app.get(JobsService).runDue(),
    /** Moves the clock on, as if the server had run all that time. */
    runFor: async (minutes) => {
      const [since, seenAt] = [Date.now(), Math.round(Date.now() + minutes * 60_000)];
      await server.app.get(JobsService).idle();
      await database.write((tx) =>
        server.app.get(SettingsService).update(tx, UPTIME, (record) => ({ since, gaps: [], ...record, seenAt })),
      );
      travel(teardown, seenAt);
    },
    runForDays(days) {
      return this.runFor(days * 1440);
    },
    get: async (path) => (await client.admin(`GET ${path}`)).data,
    post: async (path, body?) => (await client.admin(`POST ${path}`, body)).data,
    rows: (sql) => database.reader.query(sql),
    execute: (sql, parameters?) => database.write(({ manager }) => manager.query(sql, parameters)),
    listed: async ({ id }) => (await client.admin('GET /admin/hosts')).data.hosts.find((host) => host.id === id),
    actionsOf: async ({ id }) =>
      (await client.admin('GET /admin/logs?limit=500')).data.logs
        .filter((log) => log.host_id === id)
        .map((log) => log.action)
        .reverse(),
  });
}

/** On MySQL a second server on the same database, so that races cross servers. SQLite has only the one. */
export const peerOf = (teardown: Teardown, api) => (api.env.DATABASE_URL ? startApiOn(teardown, api.env) : api);

/** Moves `Date.now()` until the teardown. Timers and sockets stay real. */
export function travel(teardown: Teardown, to: number | string) {
  const offset = new Date(to).getTime() - new Date().getTime();
  const now = jest.spyOn(Date, 'now').mockImplementation(() => new Date().getTime() + offset);
  teardown.add(() => now.mockRestore());
}

export const minutesAhead = (teardown: Teardown, minutes: number) => travel(teardown, Date.now() + minutes * 60_000);
export const daysAhead = (teardown: Teardown, days: number) => minutesAhead(teardown, days * 1440);
