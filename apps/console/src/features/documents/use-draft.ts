import { type Draft, getDraft, setDraft, useStoredDraft } from '../../shared/drafts';

export interface Editing<Value> extends Draft<Value> {
  isChanged: boolean;
  /** Someone has saved another version since this edit began. */
  hasConflict: boolean;
  set: (value: Value) => void;
  discard: () => void;
  /** Lets the next save replace that other version. */
  overrule: () => void;
  /** Takes a save of `value` that resolves to the new base. It holds even if the admin types on, or leaves the page. */
  save: (saving: Promise<string>) => void;
}

const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** An edit of a document. Until something is typed, it follows the server. */
export function useDraft<Value>(name: string, current: Draft<Value>): Editing<Value> {
  const stored = useStoredDraft(name) as Draft<Value> | undefined;
  const { value, base } = stored ?? current;
  return {
    value,
    base,
    isChanged: stored !== undefined,
    hasConflict: base !== current.base && !isSame(value, current.value),
    set: (next) => setDraft(name, isSame(next, current.value) ? undefined : { value: next, base }),
    discard: () => setDraft(name, undefined),
    overrule: () => setDraft(name, { value, base: current.base }),
    save: (saving) => {
      const settle = (savedBase: string) => {
        const latest = getDraft(name)?.value ?? value;
        setDraft(name, isSame(latest, value) ? undefined : { value: latest, base: savedBase });
      };
      // The editor shows a failure, and the draft stays.
      saving.then(settle, () => undefined);
    },
  };
}
