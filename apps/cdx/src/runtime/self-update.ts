import { attempt, fileStampOf, isRecent, settingsEmbeddedIn, StateFile } from '@codex-fleet/host';
import { sha256 } from '@codex-fleet/util/sha256';
import { execFile } from 'node:child_process';
import { chmodSync, chownSync, readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import type { Context } from './context';
import { moveTo } from './moving';

export const SELF_TEST_COMMAND = '--self-test';
const RETRY_AFTER_MS = 60 * 60_000;
const SELF_TEST_TIMEOUT_MS = 30_000;

/** Puts this program in the place of cdx, whole or not at all, if `check` finds no fault with it. */
export async function replaceSelf<Found>(
  self: string,
  program: Buffer,
  check?: (draft: string) => Promise<Found>,
): Promise<Found | undefined> {
  const path = realpathSync(self);
  const { mode, uid, gid } = statSync(path);
  const draft = join(dirname(path), `.cdx-${process.pid}.tmp`);
  try {
    writeFileSync(draft, program, { mode: 0o700, flag: 'wx', flush: true });
    chownSync(draft, uid, gid);
    const found = await check?.(draft);
    chmodSync(draft, mode & 0o777);
    renameSync(draft, path);
    return found;
  } finally {
    rmSync(draft, { force: true });
  }
}

/** A new cdx may also have a new address for the fleet, which this host must be able to reach. */
const selfTest = (draft: string) =>
  promisify(execFile)(draft, [SELF_TEST_COMMAND], { timeout: SELF_TEST_TIMEOUT_MS }).catch((error: unknown) => {
    const [, said] = /^cdx: (.*)/m.exec(String((error as { stderr?: string }).stderr)) ?? [];
    throw new Error(`The new cdx does not work here${said ? `: ${said}` : ''}`);
  });

async function update(context: Context, hash: string): Promise<void> {
  const { fleet, self, settings, terminal } = context;
  const program = await fleet.client.downloadWrapper();
  if (sha256(program) !== hash) throw new Error('The download does not match its checksum');
  const next = settingsEmbeddedIn(program.toString()) ?? settings;
  const replace = () => replaceSelf(self, program, selfTest);
  const isMove = next.baseUrl !== settings.baseUrl;
  await (isMove ? moveTo(context, next, replace) : replace());
  terminal.info(isMove ? `Updated cdx. The fleet has moved to ${next.baseUrl}.` : 'Updated cdx.');
}

/** Remembered, because hashing the whole file would be a twentieth of a launch. */
function hashOfSelf({ self, codexHome }: Context): unknown {
  const [known, stamp] = [new StateFile(codexHome, 'self'), fileStampOf(self)];
  const last = known.read();
  if (last.stamp === stamp) return last.hash;
  const hash = sha256(readFileSync(self));
  try {
    known.write({ stamp, hash });
  } catch {
    // It is hashed again next time.
  }
  return hash;
}

/**
 * Replaces cdx with the fleet's, for the next run, so this run's arguments are never in question.
 * Resolves to whether cdx is now current.
 */
export async function updateSelf(
  context: Context,
  hash: string,
  urgency: 'routine' | 'asked' | 'forced',
): Promise<boolean> {
  const { terminal, codexHome } = context;
  if (urgency !== 'forced' && hashOfSelf(context) === hash) return true;
  const lastFailure = new StateFile(codexHome, 'self-update');
  const last = lastFailure.read();
  if (urgency === 'routine' && last.hash === hash && isRecent(last.at, RETRY_AFTER_MS)) return false;

  const isDone = await attempt(terminal.error, 'cdx was not updated', () => update(context, hash));
  if (!isDone)
    await attempt(terminal.error, 'cdx tries the update again next time', () =>
      lastFailure.write({ hash, at: Date.now() }),
    );
  return isDone;
}
