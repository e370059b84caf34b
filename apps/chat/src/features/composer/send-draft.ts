import type { ThreadDetails, TurnInput } from '@codex-fleet/client';
import { changeDraft, dropDraft, type Draft, NEW_THREAD, readDraft } from '../../shared/drafts';
import { gateway } from '../../shared/gateway';

/** A thread that was made for a message which then failed to go, and which the next try uses. */
let spare: { cwd: string | undefined; threadId: string } | undefined;

const inputOf = ({ text, attachments, skills }: Draft): TurnInput[] => [
  ...(text.trim() ? [{ type: 'text' as const, text }] : []),
  ...attachments.map(({ attachment_id }) => ({ type: 'attachment' as const, attachment_id })),
  ...skills.map((name) => ({ type: 'skill' as const, name })),
  { type: 'memory' },
];

export const isBlank = (draft: Draft): boolean => inputOf(draft).length === 1;

async function threadFor({ cwd, overrides }: Draft): Promise<string> {
  if (!spare || spare.cwd !== cwd)
    spare = { cwd, threadId: (await gateway.threads.create({ cwd, config_overrides: overrides })).thread_id };
  return spare.threadId;
}

/** Takes out of the draft what has gone, and leaves what was typed meanwhile. */
function clearSent(draftId: string, sent: Draft): void {
  const now = readDraft(draftId);
  const rest = {
    text: now.text.startsWith(sent.text) ? now.text.slice(sent.text.length) : now.text,
    attachments: now.attachments.filter(
      ({ attachment_id }) => !sent.attachments.some((each) => each.attachment_id === attachment_id),
    ),
    skills: now.skills.filter((name) => !sent.skills.includes(name)),
  };
  // The next new thread starts with the same folder and settings. An old one now has them itself.
  changeDraft(draftId, draftId === NEW_THREAD ? rest : { ...rest, overrides: {} });
  if (draftId !== NEW_THREAD && isBlank(readDraft(draftId)) && !now.mode) dropDraft(draftId);
}

/** Resolves to the thread's id. The draft stays until the gateway has taken it. */
export async function sendDraft(thread: ThreadDetails | undefined): Promise<string> {
  const draftId = thread?.thread_id ?? NEW_THREAD;
  const draft = readDraft(draftId);
  const threadId = thread?.thread_id ?? (await threadFor(draft));
  await gateway.threads.submitTurn(threadId, {
    input: inputOf(draft),
    config_overrides: draft.overrides,
    // Always said, so that the thread is in the mode that this page shows.
    mode: draft.mode ?? 'default',
  });
  clearSent(draftId, draft);
  if (!thread) {
    const { text, attachments, skills, mode } = readDraft(NEW_THREAD);
    changeDraft(threadId, { text, attachments, skills, mode });
    changeDraft(NEW_THREAD, { text: '', attachments: [], skills: [], mode: undefined });
    spare = undefined;
  }
  return threadId;
}
