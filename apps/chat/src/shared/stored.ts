import { useSyncExternalStore } from 'react';

// What is stored lives outside React and in the browser's storage, so that it outlives a reload and other tabs see it.
const values = new Map<string, unknown>();
const listeners = new Set<() => void>();
const notify = () => listeners.forEach((listener) => listener());

addEventListener('storage', ({ key }) => {
  if (key === null) values.clear();
  else values.delete(key);
  notify();
});

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function load(key: string): unknown {
  try {
    return JSON.parse(localStorage.getItem(key) ?? 'null') ?? undefined;
  } catch {
    return undefined;
  }
}

export function readStored(key: string): unknown {
  if (!values.has(key)) values.set(key, load(key));
  return values.get(key);
}

/** Undefined removes it. */
export function store(key: string, value: unknown): void {
  values.set(key, value);
  try {
    if (value === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, JSON.stringify(value));
  } catch {
    // The storage is full or forbidden. The value still lasts as long as the page.
  }
  notify();
}

export const useStored = (key: string): unknown => useSyncExternalStore(subscribe, () => readStored(key));
