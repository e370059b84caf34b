import { closeServer, listenOnLoopback, scratchDir, type Teardown } from '@codex-fleet/testing';
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { dirname, join } from 'node:path';

const PLATFORM = `${process.platform}-${process.arch}`;

/** Stands in for npm's registry and for Node's download site. */
export class FakeDownloads {
  url = '';
  /** Awaited before each answer. */
  meanwhile?: () => Promise<unknown>;
  readonly files = new Map<string, string | Buffer>();
  readonly requests: { path: string; authorization: string | undefined }[] = [];
  private readonly versions: Record<string, object> = {};

  private constructor(private readonly teardown: Teardown) {}

  static async start(teardown: Teardown): Promise<FakeDownloads> {
    const fake = new FakeDownloads(teardown);
    const server = createServer((request, response) => {
      fake.requests.push({ path: request.url ?? '', authorization: request.headers.authorization });
      void Promise.resolve(fake.meanwhile?.()).then(() => {
        const file = fake.files.get(decodeURIComponent(request.url ?? ''));
        response.writeHead(file ? 200 : 404, { 'cache-control': 'no-store' }).end(file);
      });
    });
    fake.url = await listenOnLoopback(server);
    teardown.add(() => closeServer(server));
    return fake;
  }

  /** A package that is laid out as Codex's is, with a shell script for its program. */
  publishCodex(version: string, script = `echo "codex-cli ${version}"`): void {
    this.publish({ version: `${version}-${PLATFORM}` }, { 'vendor/target/bin/codex': `#!/bin/sh\n${script}\n` });
    this.publishLauncher(version);
  }

  /** The release without its program. */
  publishLauncher(version: string): void {
    const optionalDependencies = { [`@openai/codex-${PLATFORM}`]: `npm:@openai/codex@${version}-${PLATFORM}` };
    this.publish({ version, optionalDependencies }, {});
  }

  /** A Node that leaves a mark in its home and then runs the real one. */
  publishNode(): void {
    const name = `node-v22.0.0-${PLATFORM}.tar.gz`;
    const archive = this.pack({
      'bin/node': `#!/bin/sh\n: >"$HOME/ran-private-node"\nexec '${process.execPath}' "$@"\n`,
    });
    const sum = createHash('sha256').update(archive).digest('hex');
    this.files
      .set(`/${name}`, archive)
      .set('/SHASUMS256.txt', `${'0'.repeat(64)}  node-v22.0.0-aix-ppc64.tar.gz\n${sum}  ${name}\n`);
  }

  private publish(fields: { version: string; optionalDependencies?: object }, files: Record<string, string>): void {
    const manifest = { name: '@openai/codex', ...fields };
    const archive = this.pack({ ...files, 'package.json': JSON.stringify(manifest) });
    const integrity = `sha512-${createHash('sha512').update(archive).digest('base64')}`;
    this.versions[fields.version] = { ...manifest, dist: { tarball: `${this.url}/${fields.version}.tgz`, integrity } };
    const packument = { name: manifest.name, 'dist-tags': { latest: fields.version }, versions: this.versions };
    this.files.set(`/${fields.version}.tgz`, archive).set('/@openai/codex', JSON.stringify(packument));
  }

  private pack(files: Record<string, string>): Buffer {
    const folder = scratchDir(this.teardown);
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, 'package', name)), { recursive: true });
      writeFileSync(join(folder, 'package', name), content, { mode: 0o755 });
    }
    return execFileSync('tar', ['-czf', '-', '-C', folder, 'package']);
  }
}
