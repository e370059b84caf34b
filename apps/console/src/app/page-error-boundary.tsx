import { Button, Notice, Page } from '@codex-fleet/ui';
import type { ReactNode } from 'react';
import { ErrorBoundary } from 'react-error-boundary';

interface PageErrorBoundaryProps {
  /** Another place gets another try. */
  place: string;
  children: ReactNode;
}

function Crashed() {
  return (
    <Page title="This page cannot be shown">
      <Notice tone="danger" action={<Button onClick={() => location.reload()}>Reload</Button>}>
        The server may be out of reach, or may have been upgraded. Unsaved edits survive a reload.
      </Notice>
    </Page>
  );
}

/** Above all for a page whose code cannot be fetched, as after an upgrade of the server. */
export function PageErrorBoundary({ place, children }: PageErrorBoundaryProps) {
  return (
    <ErrorBoundary FallbackComponent={Crashed} resetKeys={[place]}>
      {children}
    </ErrorBoundary>
  );
}
