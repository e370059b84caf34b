import type { ThreadDetails } from '@codex-fleet/client';
import {
  Button,
  ConfirmDialog,
  Dialog,
  DialogActions,
  ErrorNotice,
  Form,
  Menu,
  MenuItem,
  TextField,
} from '@codex-fleet/ui';
import { useMutation } from '@tanstack/react-query';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { dropDraft } from '../../shared/drafts';
import { FailureDialog } from '../../shared/failure-dialog';
import { threadLink, titleOf } from '../../shared/format';
import { gateway } from '../../shared/gateway';
import { refreshThreads } from '../../shared/queries';

async function download(thread: ThreadDetails): Promise<void> {
  const href = URL.createObjectURL(await gateway.threads.export(thread.thread_id));
  Object.assign(document.createElement('a'), { href, download: `${titleOf(thread).slice(0, 60)}.md` }).click();
  URL.revokeObjectURL(href);
}

export function ThreadMenu({ thread }: { thread: ThreadDetails }) {
  const { thread_id: id, archived, in_workspace } = thread;
  const navigate = useNavigate();
  const [dialog, setDialog] = useState<'rename' | 'delete'>();
  const [name, setName] = useState('');
  const close = () => {
    setDialog(undefined);
    action.reset();
  };
  const action = useMutation({
    mutationFn: (act: () => Promise<unknown>) => act(),
    onSuccess: () => setDialog(undefined),
    onSettled: refreshThreads,
  });

  const askForName = () => {
    setName(thread.name ?? '');
    setDialog('rename');
  };
  const fork = async () => navigate(threadLink((await gateway.threads.fork(id)).new_thread_id));
  const remove = async () => {
    await gateway.threads.delete(id);
    dropDraft(id);
    await navigate('/');
  };

  return (
    <>
      <Menu label="Thread actions">
        {!archived && <MenuItem onClick={askForName}>Rename…</MenuItem>}
        {!archived && in_workspace && <MenuItem onClick={() => action.mutate(fork)}>Fork</MenuItem>}
        <MenuItem onClick={() => action.mutate(() => download(thread))}>Export as Markdown</MenuItem>
        <MenuItem onClick={() => action.mutate(() => gateway.threads[archived ? 'unarchive' : 'archive'](id))}>
          {archived ? 'Unarchive' : 'Archive'}
        </MenuItem>
        <MenuItem danger onClick={() => setDialog('delete')}>
          Delete…
        </MenuItem>
      </Menu>
      {dialog === 'rename' && (
        <Dialog title="Rename the thread" onClose={close}>
          <Form onSubmit={() => action.mutate(() => gateway.threads.updateMetadata(id, { name }))}>
            <TextField label="Name" required maxLength={500} value={name} onValueChange={setName} />
            <ErrorNotice error={action.error} />
            <DialogActions>
              <Button onClick={close}>Cancel</Button>
              <Button type="submit" variant="primary" busy={action.isPending}>
                Rename
              </Button>
            </DialogActions>
          </Form>
        </Dialog>
      )}
      {dialog === 'delete' && (
        <ConfirmDialog
          title="Delete this thread?"
          action="Delete"
          progress={action}
          onConfirm={() => action.mutate(remove)}
          onClose={close}
        >
          Its whole history goes for good, in the terminal too. The files that it changed stay as they are.
        </ConfirmDialog>
      )}
      {!dialog && action.error && <FailureDialog error={action.error} onClose={close} />}
    </>
  );
}
