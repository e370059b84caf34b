import type { ThreadDetails } from '@codex-fleet/client';
import { Button, ErrorNotice } from '@codex-fleet/ui';
import { useMutation } from '@tanstack/react-query';
import { ArrowUp, Paperclip, SlidersHorizontal, Square, X } from 'lucide-react';
import {
  type ClipboardEvent,
  type KeyboardEvent,
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import { changeDraft, type Content, NEW_THREAD, useDraft } from '../../shared/drafts';
import { gateway } from '../../shared/gateway';
import { refreshThreads } from '../../shared/queries';
import styles from './composer.module.css';
import { Pickers } from './pickers';
import { cutOffContent, isBlank, sendDraft } from './send-draft';
import { useUploads } from './use-uploads';

/** A phone's keyboard has no Shift+Enter, and would cover the thread if the field took the focus unasked. */
const hasKeyboard = () => !matchMedia('(pointer: coarse)').matches;

function Chip({ name, onRemove }: { name: string; onRemove?: () => void }) {
  return (
    <li>
      <span>{name}</span>
      {onRemove && (
        <button type="button" aria-label={`Remove ${name}`} onClick={onRemove}>
          <X />
        </button>
      )}
    </li>
  );
}

interface ComposerProps {
  /** Undefined until the first message has made one. */
  thread?: ThreadDetails;
  isRunning?: boolean;
  openRequests?: number;
  onSent: (threadId: string) => void;
}

export function Composer({ thread, isRunning = false, openRequests = 0, onSent }: ComposerProps) {
  const draftId = thread?.thread_id ?? NEW_THREAD;
  const draft = useDraft(draftId);
  const { text, attachments, skills } = draft;
  const field = useRef<HTMLTextAreaElement>(null);
  const chooser = useRef<HTMLInputElement>(null);
  const [showsPickers, setShowsPickers] = useState(!thread);
  const uploads = useUploads(draftId);
  const send = useMutation({ mutationFn: (content: Content) => sendDraft(thread, content), onSettled: refreshThreads });
  const stop = useMutation({ mutationFn: () => gateway.threads.interrupt(draftId) });
  const canSend = !isBlank(draft) && uploads.pending.length === 0 && !send.isPending;

  useLayoutEffect(() => {
    field.current?.style.removeProperty('height');
    field.current?.style.setProperty('height', `${field.current.scrollHeight}px`);
  }, [text]);

  const finishCutOffSend = useEffectEvent(() => {
    const content = cutOffContent(draftId);
    if (content) send.mutate(content, { onSuccess: onSent });
  });
  useEffect(() => finishCutOffSend(), []);

  // An answered card takes the focus with it when it goes.
  useEffect(() => {
    if (document.activeElement === document.body && hasKeyboard()) field.current?.focus();
  }, [openRequests]);

  const submit = () => canSend && send.mutate(draft, { onSuccess: onSent });
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.nativeEvent.isComposing) return;
    if (event.key === 'Escape' && isRunning) stop.mutate();
    if (event.key !== 'Enter' || event.shiftKey || !hasKeyboard()) return;
    event.preventDefault();
    submit();
  };
  const onPaste = (event: ClipboardEvent) => {
    // Text from an office program comes with a picture of itself.
    if (event.clipboardData.files.length === 0 || event.clipboardData.types.includes('text/rtf')) return;
    event.preventDefault();
    uploads.add(event.clipboardData.files);
  };

  return (
    <>
      <ErrorNotice error={send.error ?? stop.error ?? uploads.error} />
      <div className={styles.composer} data-dragging={uploads.isDragging}>
        <ul className={styles.chips} aria-label="With the message">
          {skills.map((name) => (
            <Chip
              key={name}
              name={`$${name}`}
              onRemove={() => changeDraft(draftId, { skills: skills.filter((each) => each !== name) })}
            />
          ))}
          {attachments.map((file) => (
            <Chip
              key={file.attachment_id}
              name={file.filename}
              onRemove={() => changeDraft(draftId, { attachments: attachments.filter((each) => each !== file) })}
            />
          ))}
          {uploads.pending.map(({ name }, index) => (
            <Chip key={index} name={`Uploading ${name}…`} />
          ))}
        </ul>
        <textarea
          ref={field}
          rows={thread ? 1 : 3}
          aria-label="Message"
          placeholder={isRunning ? 'Tell Codex more while it works' : 'Ask Codex'}
          autoFocus={hasKeyboard()}
          value={text}
          onChange={({ target }) => changeDraft(draftId, { text: target.value })}
          onKeyDown={onKeyDown}
          onPaste={onPaste}
        />
        <div className={styles.controls}>
          <input
            ref={chooser}
            type="file"
            multiple
            hidden
            onChange={({ target }) => {
              uploads.add(target.files);
              target.value = '';
            }}
          />
          <Button
            variant="quiet"
            aria-label="Attach files"
            title="Attach files"
            onClick={() => chooser.current?.click()}
          >
            <Paperclip />
          </Button>
          <span className={styles.phoneOnly}>
            <Button
              variant="quiet"
              aria-label="Settings"
              aria-expanded={showsPickers}
              onClick={() => setShowsPickers(!showsPickers)}
            >
              <SlidersHorizontal />
            </Button>
          </span>
          <div className={styles.pickers} data-open={showsPickers}>
            <Pickers draftId={draftId} draft={draft} thread={thread} cwd={thread?.cwd ?? draft.cwd} />
          </div>
          {isRunning && (
            <Button aria-label="Stop" title="Stop (Esc)" busy={stop.isPending} onClick={() => stop.mutate()}>
              <Square fill="currentColor" strokeWidth={0} />
            </Button>
          )}
          <Button variant="primary" aria-label={isRunning ? 'Steer' : 'Send'} busy={!canSend} onClick={submit}>
            <ArrowUp />
          </Button>
        </div>
      </div>
    </>
  );
}
