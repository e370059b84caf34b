import { Button, ConfirmDialog, Dialog, DialogActions, ErrorNotice, Muted, Notice, Toolbar } from '@codex-fleet/ui';
import { type ReactNode, useState } from 'react';
import { RelativeTime } from '../../../shared/times';
import type { Editing } from '../use-draft';
import { Changes } from './changes';

const AT_ONCE = { isPending: false, error: null };

interface SaveBarProps<Value> {
  editing: Editing<Value>;
  /** When the server's version was saved, if there is one. */
  savedAt: string | undefined;
  /** For comparing in a conflict. */
  texts: () => { theirs: string; mine: string };
  progress: { isPending: boolean; error: Error | null; reset: () => void };
  onSave: () => void;
  /** By default, whenever there is an edit. */
  canSave?: boolean;
  children?: ReactNode;
}

export function SaveBar<Value>({
  editing,
  savedAt,
  texts,
  progress,
  onSave,
  canSave = editing.isChanged,
  children,
}: SaveBarProps<Value>) {
  const [dialog, setDialog] = useState<'discard' | 'compare'>();
  const isInConflict = editing.hasConflict && !progress.isPending;
  const close = () => setDialog(undefined);
  const resolveBy = (choice: () => void) => () => {
    choice();
    progress.reset();
    close();
  };

  return (
    <>
      <Toolbar>
        <Button variant="primary" busy={progress.isPending || isInConflict || !canSave} onClick={onSave}>
          Save
        </Button>
        {editing.isChanged && <Button onClick={() => setDialog('discard')}>Discard…</Button>}
        {children}
        <div role="status">
          <Muted>
            {editing.isChanged ? (
              'Unsaved changes, kept in this tab'
            ) : savedAt ? (
              <>
                Saved <RelativeTime time={savedAt} />
              </>
            ) : (
              'Not saved yet'
            )}
          </Muted>
        </div>
      </Toolbar>
      {isInConflict ? (
        <Notice tone="warning" action={<Button onClick={() => setDialog('compare')}>Compare…</Button>}>
          Someone else has saved another version. Your edit is kept here.
        </Notice>
      ) : (
        <ErrorNotice error={progress.error} />
      )}
      {dialog === 'discard' && (
        <ConfirmDialog
          title="Discard your changes?"
          action="Discard changes"
          progress={AT_ONCE}
          onConfirm={resolveBy(editing.discard)}
          onClose={close}
        >
          What you have typed since the last save will be lost.
        </ConfirmDialog>
      )}
      {dialog === 'compare' && (
        <Dialog
          wide
          title="Their version and yours"
          description="Saving yours would make these changes to theirs, which stays in the history."
          onClose={close}
        >
          <Changes before={texts().theirs} after={texts().mine} />
          <DialogActions>
            <Button onClick={resolveBy(editing.discard)}>Discard mine</Button>
            <Button variant="primary" onClick={resolveBy(editing.overrule)}>
              Keep mine
            </Button>
          </DialogActions>
        </Dialog>
      )}
    </>
  );
}
