import { useSyncExternalStore } from 'react';

const PREFIX = 'draft:';

/** An edit that is not saved yet, with the version of the document that it began from. */
export interface Draft<Value> {
  value: Value;
  base: string;
}

// Drafts live outside React, and in the tab's storage, so that neither another page, a reload nor a lapsed session loses one.
const drafts = new Map<string, Draft<unknown>>(
  Object.keys(sessionStorage)
    .filter((key) => key.startsWith(PREFIX))
    .map((key) => [key.slice(PREFIX.length), JSON.parse(sessionStorage.getItem(key) ?? '') as Draft<unknown>]),
);
const listeners = new Set<() => void>();

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

export const getDraft = (name: string): Draft<unknown> | undefined => drafts.get(name);

export function setDraft(name: string, draft: Draft<unknown> | undefined): void {
  if (draft) drafts.set(name, draft);
  else drafts.delete(name);
  sessionStorage.removeItem(PREFIX + name);
  try {
    if (draft) sessionStorage.setItem(PREFIX + name, JSON.stringify(draft));
  } catch {
    // It is too large for the storage. It still outlives a change of page, and the browser asks before a reload.
  }
  for (const listener of listeners) listener();
}

export const useStoredDraft = (name: string): Draft<unknown> | undefined =>
  useSyncExternalStore(subscribe, () => drafts.get(name));

export const useHasDraft = (prefix: string): boolean =>
  useSyncExternalStore(subscribe, () => [...drafts.keys()].some((name) => name.startsWith(prefix)));

/** A config can hold tokens, so none stays behind a sign-out. */
export function dropAllDrafts(): void {
  for (const name of [...drafts.keys()]) setDraft(name, undefined);
}

addEventListener('beforeunload', (event) => {
  if (drafts.size > 0) event.preventDefault();
});
