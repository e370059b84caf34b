import { freePort, randomId, scratchDir, type Teardown, waitFor } from '@codex-fleet/testing';
import { createConnection } from 'mysql2/promise';
import { writeFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { TestProcess } from './process';

/** A MariaDB with its default durability, which its owner may stop, kill and start again. */
export class MariaDb {
  process?: TestProcess;

  private constructor(
    private readonly teardown: Teardown,
    private readonly args: string[],
    readonly url: string,
  ) {}

  static async start(teardown: Teardown, parent?: string): Promise<MariaDb> {
    const [folder, port, password] = [scratchDir(teardown, parent), await freePort(), randomId('')];
    const common = [
      '--no-defaults',
      `--datadir=${folder}/data`,
      `--tmpdir=${folder}`,
      `--user=${userInfo().username}`,
      '--skip-name-resolve',
    ];
    const { code, stderr } = await new TestProcess(teardown, 'mariadb-install-db', [...common, '--skip-test-db'], {})
      .finished;
    if (code !== 0) throw new Error(stderr);
    const setUp = join(folder, 'set-up.sql');
    writeFileSync(
      setUp,
      `CREATE DATABASE IF NOT EXISTS fleet;\nGRANT ALL ON *.* TO fleet@'127.0.0.1' IDENTIFIED BY '${password}';\n`,
    );
    const args = [
      ...common,
      '--bind-address=127.0.0.1',
      `--port=${port}`,
      `--socket=${folder}/socket`,
      `--init-file=${setUp}`,
    ];
    const database = new MariaDb(teardown, args, `mysql://fleet:${password}@127.0.0.1:${port}/fleet`);
    await database.startAgain();
    return database;
  }

  async startAgain(): Promise<void> {
    const env = { PATH: `${String(process.env.PATH)}:/usr/sbin` };
    this.process = new TestProcess(this.teardown, 'mariadbd', this.args, { env });
    await waitFor('MariaDB', () =>
      createConnection(this.url).then(
        (connection) => connection.end().then(() => true),
        () => false,
      ),
    );
  }
}
