import { Button, Notice, Page } from '@codex-fleet/ui';
import { Component, type ReactNode } from 'react';

interface Props {
  /** Another place gets another try. */
  place: string;
  children: ReactNode;
}

/** Above all for a page whose code cannot be fetched, as after an upgrade of the server. Only a class can catch that. */
export class CrashGuard extends Component<Props, { hasCrashed: boolean }> {
  override state = { hasCrashed: false };

  static getDerivedStateFromError() {
    return { hasCrashed: true };
  }

  override componentDidUpdate({ place }: Props, { hasCrashed }: this['state']) {
    if (hasCrashed && place !== this.props.place) this.setState({ hasCrashed: false });
  }

  override render() {
    if (!this.state.hasCrashed) return this.props.children;
    return (
      <Page title="This page cannot be shown">
        <Notice tone="danger" action={<Button onClick={() => location.reload()}>Reload</Button>}>
          The server may be out of reach, or may have been upgraded. Unsaved edits survive a reload.
        </Notice>
      </Page>
    );
  }
}
