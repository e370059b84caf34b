import { MAX_ATTACHMENT_MIB } from '@codex-fleet/contracts/gateway';
import { useMutation } from '@tanstack/react-query';
import { useEffect, useState } from 'react';
import { changeDraft, readDraft } from '../../shared/drafts';
import { gateway } from '../../shared/gateway';

/** Uploads files into a draft: those that it is given, and any that are dropped on the page. */
export function useUploads(draftId: string) {
  const [pending, setPending] = useState<File[]>([]);
  const [error, setError] = useState<Error | null>(null);
  const [isDragging, setDragging] = useState(false);
  const { mutate: upload } = useMutation({
    mutationFn: async (file: File) => {
      // A browser reports the gateway's early refusal as a broken connection.
      if (file.size > MAX_ATTACHMENT_MIB * 1024 * 1024)
        throw new Error(`An attachment can be at most ${MAX_ATTACHMENT_MIB} MiB`);
      const attachment = await gateway.attachments.upload(file, file.name);
      changeDraft(draftId, { attachments: [...readDraft(draftId).attachments, attachment] });
    },
    onMutate: (file) => {
      setError(null);
      setPending((files) => [...files, file]);
    },
    onError: ({ message }, { name }) => setError(new Error(`${name} is not attached. ${message}.`)),
    onSettled: (_data, _error, file) => setPending((files) => files.filter((each) => each !== file)),
  });

  useEffect(() => {
    const ending = new AbortController();
    const onDrag = (event: DragEvent) => {
      if (!event.dataTransfer?.types.includes('Files')) return;
      event.preventDefault();
      setDragging(event.type === 'dragover');
      if (event.type === 'drop') for (const file of Array.from(event.dataTransfer.files)) upload(file);
    };
    for (const type of ['dragover', 'dragleave', 'drop'] as const)
      addEventListener(type, onDrag, { signal: ending.signal });
    return () => ending.abort();
  }, [upload]);

  const add = (files: FileList | null) => Array.from(files ?? []).forEach((file) => upload(file));
  return { add, pending, error, isDragging };
}
