import { CodexClientError, type ThreadDetails, type TurnInput } from '@codex-fleet/client';
import { changeDraft, type Content, dropDraft, NEW_THREAD, readDraft } from '../../shared/drafts';
import { gateway } from '../../shared/gateway';

/** Later than this, a send that was cut off is not finished unasked. */
const RESUMED_WITHIN_MS = 60_000;
const NOTHING: Content = { text: '', attachments: [], skills: [] };

const inputOf = ({ text, attachments, skills }: Content): TurnInput[] => [
  ...(text.trim() ? [{ type: 'text' as const, text }] : []),
  ...attachments.map(({ attachment_id }) => ({ type: 'attachment' as const, attachment_id })),
  ...skills.map((name) => ({ type: 'skill' as const, name })),
];

export const isBlank = (content: Content): boolean => inputOf(content).length === 0;

/** What was being sent a moment ago, when the page was reloaded. */
export function cutOffContent(draftId: string): Content | undefined {
  const { sending } = readDraft(draftId);
  return sending && Date.now() - sending.since < RESUMED_WITHIN_MS ? sending.content : undefined;
}

/** The same message keeps its key, so the gateway takes it once however often it is sent. */
function keyFor(draftId: string, { text, attachments, skills }: Content): string {
  const [{ sending }, content] = [readDraft(draftId), { text, attachments, skills }];
  const isRepeat = sending && JSON.stringify(sending.content) === JSON.stringify(content);
  const key = isRepeat ? sending.key : crypto.getRandomValues(new Uint32Array(4)).join('-');
  changeDraft(draftId, { sending: { key, since: Date.now(), content } });
  return key;
}

async function threadForNewDraft(): Promise<string> {
  const { cwd, overrides, spare } = readDraft(NEW_THREAD);
  if (spare && spare.cwd === cwd) return spare.threadId;
  const { thread_id: threadId } = await gateway.threads.create({ cwd, config_overrides: overrides });
  changeDraft(NEW_THREAD, { spare: { cwd, threadId } });
  return threadId;
}

/** What was typed or attached while the message was on its way. */
const leftAfter = (sent: Content, now: Content): Content => ({
  text: now.text.startsWith(sent.text) ? now.text.slice(sent.text.length) : now.text,
  attachments: now.attachments.filter(
    ({ attachment_id }) => !sent.attachments.some((each) => each.attachment_id === attachment_id),
  ),
  skills: now.skills.filter((name) => !sent.skills.includes(name)),
});

function clearSent(draftId: string, threadId: string, sent: Content): void {
  const now = readDraft(draftId);
  const rest = leftAfter(sent, now);
  dropDraft(draftId);
  if (!isBlank(rest) || now.mode === 'plan') changeDraft(threadId, { ...rest, mode: now.mode });
  if (draftId !== NEW_THREAD) return;
  // The next new thread starts with the same folder and settings, but full access must be chosen each time.
  const overrides = Object.entries(now.overrides).filter(([, value]) => value !== 'danger-full-access');
  changeDraft(NEW_THREAD, { ...NOTHING, cwd: now.cwd, overrides: Object.fromEntries(overrides) });
}

/** Resolves to the thread's id. The draft stays until the gateway has taken it. */
export async function sendDraft(thread: ThreadDetails | undefined, content: Content): Promise<string> {
  const draftId = thread?.thread_id ?? NEW_THREAD;
  // The mode is always said, so that the thread is in the one that this page shows.
  const { overrides: config_overrides, mode = 'default' } = readDraft(draftId);
  const idempotency_key = keyFor(draftId, content);
  try {
    const threadId = thread?.thread_id ?? (await threadForNewDraft());
    const input: TurnInput[] = [...inputOf(content), { type: 'memory' }];
    await gateway.threads.submitTurn(threadId, { input, config_overrides, mode, idempotency_key });
    // Another tab may have finished the same send.
    if (readDraft(draftId).sending?.key === idempotency_key) clearSent(draftId, threadId, content);
    return threadId;
  } catch (error) {
    if (error instanceof CodexClientError)
      changeDraft(draftId, { sending: undefined, ...(error.code === 'THREAD_NOT_FOUND' && { spare: undefined }) });
    throw error;
  }
}
