import { useEffect, useRef, useState, useSyncExternalStore } from 'react';
import { noticeLockOut } from '../../shared/gateway';
import type { Conversation } from './conversation';
import { followThread, type Following, isFinal } from './follow-thread';

const RETRY_MS = 2000;

function onVisibilityChange(listener: () => void): () => void {
  document.addEventListener('visibilitychange', listener);
  return () => document.removeEventListener('visibilitychange', listener);
}

/** @param revision changes when something other than this gateway has written to the thread */
export function useConversation(threadId: string, revision: string) {
  const following = useRef<Following>({});
  const [conversation, setConversation] = useState<Conversation>();
  const [isConnected, setConnected] = useState(true);
  const [error, setError] = useState<Error | null>(null);
  const [attempt, setAttempt] = useState(0);
  // A browser allows six connections to one host, so a tab in the background gives its own up, and catches up later.
  const isVisible = useSyncExternalStore(onVisibilityChange, () => !document.hidden);

  useEffect(() => {
    if (revision) following.current.lastEventId = undefined;
  }, [revision]);

  useEffect(() => {
    if (!isVisible) return undefined;
    const ending = new AbortController();
    const { signal } = ending;
    let retry: number | undefined;
    const onChange = () => setConversation(following.current.conversation);
    const onConnectionChange = (isNow: boolean) => {
      setConnected(isNow);
      if (isNow) setError(null);
    };
    followThread(threadId, following.current, { signal, onChange, onConnectionChange }).catch((failure: unknown) => {
      if (signal.aborted) return;
      noticeLockOut(failure);
      setError(failure as Error);
      if (!isFinal(failure)) retry = window.setTimeout(() => setAttempt(attempt + 1), RETRY_MS);
    });
    return () => {
      ending.abort();
      clearTimeout(retry);
    };
  }, [threadId, revision, isVisible, attempt]);

  return { conversation, isConnected, error };
}
