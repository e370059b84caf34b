import { Button, Dialog, DialogActions, ErrorNotice, FileField, Form, Muted, Notice, TextField } from '@codex-fleet/ui';
import { useState } from 'react';
import { useUploadLogin } from '../api';

const NOT_TAKEN = {
  unchanged: 'Nothing changed: the fleet already has a login from that very moment.',
  outdated:
    'Nothing changed: the fleet has a newer login. To replace it, sign in to Codex again and upload the new file.',
};

/** ChatGPT shows a personal access token as bare text, which needs no `codex login` first. */
const asAuthJson = (text: string): string =>
  /^at-\S+$/.test(text) ? JSON.stringify({ OPENAI_API_KEY: null, personal_access_token: text }) : text;

export function UploadLoginDialog({ onClose }: { onClose: () => void }) {
  const [file, setFile] = useState<File>();
  const [pasted, setPasted] = useState('');
  const upload = useUploadLogin();
  const source = file ?? asAuthJson(pasted.trim());

  const submit = () =>
    upload.mutate(source, {
      onSuccess: ({ status }) => {
        if (status === 'updated') onClose();
      },
    });

  return (
    <Dialog
      title="Upload auth.json"
      description={
        <>
          Run <code>codex login</code> on any machine, then take <code>~/.codex/auth.json</code> from it. Or paste a
          workspace's personal access token alone. The server stores it encrypted.
        </>
      }
      onClose={onClose}
    >
      <Form onSubmit={submit}>
        <FileField label="File" onFile={setFile} />
        <TextField
          label="Or paste it"
          rows={4}
          disabled={file !== undefined}
          value={pasted}
          onValueChange={setPasted}
        />
        <Muted>
          After a ChatGPT sign-in, that machine must stop using its copy, because a refresh or a logout there ends the
          fleet's login. Add that machine as a host, or delete the file without running <code>codex logout</code>.
        </Muted>
        <ErrorNotice error={upload.error} />
        {upload.data && upload.data.status !== 'updated' && (
          <Notice tone="warning">{upload.data.warning ?? NOT_TAKEN[upload.data.status]}</Notice>
        )}
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="primary" disabled={!source} busy={upload.isPending}>
            Upload
          </Button>
        </DialogActions>
      </Form>
    </Dialog>
  );
}
