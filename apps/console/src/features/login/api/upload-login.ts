import type { UploadAuthResponse } from '@codex-fleet/contracts';
import { useMutation } from '@tanstack/react-query';
import { api } from '../../../shared/api';

/** A file goes as bytes, because the server can tell its encoding and the browser would assume UTF-8. */
async function uploadLogin(source: File | string) {
  const form = new FormData();
  form.set('file', new Blob([source]));
  const { status, warning } = await api.post<UploadAuthResponse>('/admin/auth/upload', form);
  return { status, warning };
}

export const useUploadLogin = () => useMutation({ mutationFn: uploadLogin });
