import { Placeholder } from '@codex-fleet/ui';
import { type ComponentType, lazy, Suspense } from 'react';

/** A component whose code is fetched when it is first shown. */
export function lazyComponent<Props extends object>(what: string, load: () => Promise<ComponentType<Props>>) {
  const Loaded = lazy(async () => ({ default: await load() }));
  return function Lazy(props: Props) {
    return (
      <Suspense fallback={<Placeholder>Loading {what}…</Placeholder>}>
        <Loaded {...props} />
      </Suspense>
    );
  };
}

// CodeMirror is as large as all the rest of the console.
export const CodeEditor = lazyComponent('the editor', async () => (await import('./code-editor')).CodeEditor);
