import { listSessions, type Message, readSessionMeta, rolloutFinder } from '@codex-fleet/codex';
import type { WebUiSession } from '@codex-fleet/contracts/gateway';
import { textOf } from '@codex-fleet/util/json';
import { Injectable } from '@nestjs/common';
import { existsSync, rmSync, statSync } from 'node:fs';
import { basename, join, relative, resolve } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { GatewayConfig } from '../../platform/config/gateway-config';
import { isWithin, realPathOf } from '../../platform/config/workspace';
import { GatewayError, hasCode, invalid } from '../../platform/http/gateway-error';
import { FleetService } from '../fleet/fleet.service';
import { ThreadCatalogue } from '../threads/thread-catalogue';
import { ThreadsService } from '../threads/threads.service';
import { Transcripts } from '../transcripts/transcripts';

const ROLLOUT_NAME = /^rollout-.*\.jsonl$/s;
const ID_IN_NAME = /[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}/;
const MESSAGES_SHOWN = 100;
const LONGEST_MESSAGE = 256 * 1024;

export interface Session {
  path: string;
  /** Undefined for a file that names no thread, which can be read but not continued. */
  threadId: string | undefined;
  cwd: string | undefined;
}

/** The rollouts under `CODEX_HOME/sessions`, which this API knows by their paths. */
@Injectable()
export class SessionFiles {
  private readonly folder: string;

  constructor(
    private readonly config: GatewayConfig,
    private readonly fleet: FleetService,
    private readonly catalogue: ThreadCatalogue,
    private readonly threads: ThreadsService,
    private readonly transcripts: Transcripts,
  ) {
    this.folder = join(config.codexHome, 'sessions');
  }

  /** Throws unless the path, once `..` and links are resolved, is a rollout in that folder. */
  open(given: string): Session {
    const [folder = this.folder, real] = [realPathOf(this.folder), realPathOf(given)];
    const isInside = real
      ? isWithin(folder, real)
      : [folder, this.folder].some((each) => isWithin(each, resolve(given)));
    if (!isInside || !ROLLOUT_NAME.test(basename(real ?? given)))
      throw new GatewayError('FORBIDDEN', `The path must be a rollout-*.jsonl in ${this.folder}`);
    if (!real || !statSync(real).isFile()) throw invalid('There is no such session');
    const { id, cwd } = readSessionMeta(real);
    const threadId = ID_IN_NAME.exec(`${basename(real)} ${textOf(id) ?? ''}`)?.[0];
    return { path: join(this.folder, relative(folder, real)), threadId, cwd: textOf(cwd) };
  }

  /** The latest first. */
  async list(search: string | undefined): Promise<WebUiSession[]> {
    const folder = realPathOf(this.folder) ?? this.folder;
    const all = listSessions(this.config.codexHome)
      .filter(({ path }) => isWithin(folder, realPathOf(path) ?? '/'))
      .sort((a, b) => b.modifiedAt - a.modifiedAt)
      .map(({ path, name, modifiedAt, size }) => ({ path, name, mtimeMs: modifiedAt, size }));
    return search ? this.holding(all, search.toLowerCase()) : all;
  }

  async lastMessages(path: string): Promise<Message[]> {
    const last = [];
    for await (const { role, text } of this.transcripts.messages(path)) {
      // A copy, since a slice would keep all of the original in memory.
      const shown = text.length > LONGEST_MESSAGE ? `${Buffer.from(text.slice(0, LONGEST_MESSAGE)).toString()}…` : text;
      if (last.push({ role, text: shown }) > MESSAGES_SHOWN) last.shift();
    }
    return last;
  }

  /** Throws unless a message to that thread would go on from this very file. */
  async threadOf({ path, threadId }: Session): Promise<string> {
    if (!threadId) throw invalid('The current session names no thread, so Codex cannot continue it');
    const latest = (await this.catalogue.read(threadId)).path ?? '';
    if (realPathOf(latest) === realPathOf(path)) return threadId;
    throw new GatewayError(
      'CONFLICT',
      `The current session is a copy, or was rolled back. Its thread goes on in ${latest}`,
    );
  }

  /** Through Codex where the file is a thread's, so that its index stays true and no fork loses its history. */
  async delete({ path, threadId }: Session): Promise<void> {
    // A rollback leaves a thread with several files. Any other file that names the thread is a copy.
    const isItsOwn =
      threadId && (await this.filesOfThread(threadId)).some((each) => realPathOf(each) === realPathOf(path));
    await (isItsOwn ? this.threads.delete(threadId) : this.fleet.requireReported());
    rmSync(path, { force: true });
  }

  private async filesOfThread(threadId: string): Promise<string[]> {
    try {
      const { path } = await this.catalogue.read(threadId);
      return path && existsSync(path) ? this.transcripts.filesOf(path) : [];
    } catch (error) {
      if (hasCode(error, 'THREAD_NOT_FOUND')) return [];
      throw error;
    }
  }

  private async holding(sessions: WebUiSession[], text: string): Promise<WebUiSession[]> {
    const find = rolloutFinder(this.config.codexHome);
    const holdsIt = async ({ path, name }: WebUiSession) => {
      await breathe();
      if (name.toLowerCase().includes(text)) return true;
      for await (const message of this.transcripts.messages(path, find))
        if (message.text.toLowerCase().includes(text)) return true;
      return false;
    };
    const found = [];
    // One may be deleted meanwhile.
    for (const session of sessions) if (await holdsIt(session).catch(() => false)) found.push(session);
    return found;
  }
}
