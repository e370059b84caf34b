import type { SyncResponse } from '@codex-fleet/contracts';
import { type EnrolledHost, OwnMysql, scratchDir, type Teardown } from '@codex-fleet/testing';
import { sha256 } from '@codex-fleet/util/sha256';
import Sqlite from 'better-sqlite3';
import { createConnection } from 'mysql2/promise';
import { join } from 'node:path';
import { Scene } from '../../src/scene';
import { type LoadBareServer, startBareServer } from './bare-server';
import { rawRequest, type Traffic } from './load';
import { profilerFor } from './profiler';

export type DatabaseKind = 'SQLite' | 'MariaDB';

/** MariaDB's own, in place of the small one that tests have. */
const DEFAULT_LOG_SIZE = '--innodb-log-file-size=96M';
const PROMPTS = ['review', 'test', 'explain'];
const VERSIONS = { client_version: '0.177.3', wrapper_version: '0.1.0' };

interface SyncedHost extends Pick<EnrolledHost, 'id' | 'key'> {
  authDigest: string;
  held: object;
}

/** A fleet with a login and documents, on disk, with every check on. Only the rate limit is out of reach. */
export class BenchFleet {
  readonly hosts: SyncedHost[] = [];
  private responses = 0;

  private constructor(
    readonly scene: Scene,
    readonly kind: DatabaseKind,
    readonly profiler: ReturnType<typeof profilerFor>,
    readonly loadBareServer: LoadBareServer,
    /** Runs SQL on the server's database, to seed what would take hours through the API. */
    readonly execute: (sql: string) => Promise<unknown>,
  ) {}

  static async start(teardown: Teardown, kind: DatabaseKind): Promise<BenchFleet> {
    const mariaDb = kind === 'MariaDB' ? await OwnMysql.start(teardown, kind, DEFAULT_LOG_SIZE) : undefined;
    const DATABASE_URL = await mariaDb?.createDatabase();
    const env = {
      DATABASE_URL,
      DATA_DIR: scratchDir(teardown),
      RATE_LIMIT_GLOBAL_PER_MINUTE: '1000000000',
      RATE_LIMIT_AUTH_FAIL_COUNT: '20',
    };
    const bare = await startBareServer(teardown);
    const profiler = profilerFor(teardown);
    const scene = await Scene.start(teardown, { ...env, NODE_OPTIONS: `--require ${JSON.stringify(profiler.script)}` });
    await scene.upload(scene.openAi.signIn());
    await scene.set('config/store', { settings: { model: 'gpt-5.5', approval_policy: 'on-request' } });
    await scene.set('agents/store', { content: 'Be brief.' });
    for (const name of PROMPTS) await scene.set('slash-commands/store', { filename: `${name}.md`, prompt: name });
    if (DATABASE_URL) {
      const connection = await createConnection(DATABASE_URL);
      teardown.add(() => connection.end());
      return new BenchFleet(scene, kind, profiler, bare, (sql) => connection.query(sql));
    }
    const connection = new Sqlite(join(env.DATA_DIR, 'fleet.sqlite'));
    teardown.add(() => connection.close());
    return new BenchFleet(scene, kind, profiler, bare, (sql) => Promise.resolve(connection.exec(sql)));
  }

  get url(): string {
    return this.scene.fleet.url;
  }

  /** Each has synced once and reported once. */
  async growTo(count: number): Promise<void> {
    while (this.hosts.length < count) {
      const enrolling = Array.from({ length: Math.min(50, count - this.hosts.length) }, () => this.enrol());
      this.hosts.push(...(await Promise.all(enrolling)));
    }
  }

  routes(): Record<string, Traffic> {
    return { '/health': this.health(), '/auth': this.auth(), '/sync': this.sync(), '/usage': this.usage() };
  }

  private health(): Traffic {
    const request = rawRequest(this.url, 'GET /health');
    return { next: () => request, expected: '"alive":true' };
  }

  auth(): Traffic {
    const bodyOf = (host: SyncedHost) => ({
      last_refresh: '2026-01-01T00:00:00Z',
      digest: host.authDigest,
      ...VERSIONS,
    });
    return { next: this.inTurns('POST /auth', bodyOf), expected: '"status":"valid"' };
  }

  sync(): Traffic {
    const next = this.inTurns('POST /sync', (host) => ({ auth_digest: host.authDigest, ...host.held, ...VERSIONS }));
    return { next, expected: '"config":{"status":"unchanged"' };
  }

  usage(): Traffic {
    return { next: this.inTurns('POST /usage', () => this.response()), expected: '"recorded":1' };
  }

  private inTurns(route: string, bodyOf: (host: SyncedHost) => object): () => string {
    const hosts = [...this.hosts];
    let turn = 0;
    return () => {
      const host = hosts[turn++ % hosts.length];
      if (!host) throw new Error('The fleet has no hosts');
      return rawRequest(this.url, route, host.key, JSON.stringify(bodyOf(host)));
    };
  }

  /** With an id that is as scattered as OpenAI's. */
  private response(): object {
    const id = `resp_${sha256(String(this.responses++)).slice(0, 48)}`;
    return { id, model: 'gpt-5.5', input: 1200, cached: 40_000, output: 300, reasoning: 100, thread_id: 'thread' };
  }

  private async enrol(): Promise<SyncedHost> {
    const { id, key, call } = await this.scene.fleet.register();
    const { login, documents } = (await call('POST /sync', VERSIONS)).data as SyncResponse;
    await call('POST /usage', this.response());
    const held = {
      agents_sha256: sha256('Be brief.'),
      config_sha256: documents?.config.status === 'updated' && documents.config.sha256,
      slash_commands: Object.fromEntries(PROMPTS.map((name) => [`${name}.md`, sha256(name)])),
    };
    return { id, key, authDigest: sha256(JSON.stringify(login.auth)), held };
  }
}
