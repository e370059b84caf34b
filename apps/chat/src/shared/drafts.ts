import type { AttachmentResponse, ConfigValues } from '@codex-fleet/client';
import { readStored, store, useStored } from './stored';

/** Stands for a thread's id until there is a thread. */
export const NEW_THREAD = 'new';
const PREFIX = 'draft:';

/** A message that has not been sent, with the settings that it is to bring. */
export interface Draft {
  text: string;
  attachments: AttachmentResponse[];
  skills: string[];
  overrides: ConfigValues;
  mode?: 'default' | 'plan';
  cwd?: string;
  /** A thread that was made for this draft's message, which has not gone yet. */
  spare?: { cwd?: string; threadId: string };
  /** From a press of Send until the gateway's answer, which a reload or a broken connection may lose. */
  sending?: { key: string; since: number; content: Content };
}

export type Content = Pick<Draft, 'text' | 'attachments' | 'skills'>;

const EMPTY: Draft = { text: '', attachments: [], skills: [], overrides: {} };

export const readDraft = (id: string): Draft => (readStored(PREFIX + id) as Draft | undefined) ?? EMPTY;

export const useDraft = (id: string): Draft => (useStored(PREFIX + id) as Draft | undefined) ?? EMPTY;

export const changeDraft = (id: string, change: Partial<Draft>): void =>
  store(PREFIX + id, { ...readDraft(id), ...change });

export const dropDraft = (id: string): void => store(PREFIX + id, undefined);

export function dropAllDrafts(): void {
  for (const key of Object.keys(localStorage)) if (key.startsWith(PREFIX)) store(key, undefined);
}
