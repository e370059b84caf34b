import { type AttachmentResponse, MAX_ATTACHMENT_MIB } from '@codex-fleet/contracts/gateway';
import busboy from 'busboy';
import type { Request } from 'express';
import { finished } from 'node:stream/promises';
import { GatewayError, invalid } from '../../platform/http/gateway-error';
import type { AttachmentStore } from './attachment-store';

const MAX_BYTES = MAX_ATTACHMENT_MIB * 1024 * 1024;
/** For the boundaries, the headers and any small field. */
const FORM_BYTES = 64 * 1024;

// The rest of the body is not read, so the connection cannot serve again.
const tooLarge = () =>
  new GatewayError('TOO_LARGE', `An attachment can be at most ${MAX_ATTACHMENT_MIB} MiB`, { Connection: 'close' });
const notAForm = () => invalid('Send one file as multipart/form-data');

function formParser({ headers }: Request): busboy.Busboy {
  try {
    // Busboy takes a file that merely reaches its limit for cut off.
    return busboy({ headers, defParamCharset: 'utf8', limits: { files: 1, fields: 0, fileSize: MAX_BYTES + 1 } });
  } catch {
    throw notAForm();
  }
}

/** Streams the request's one file into the store, whatever its field is called. */
export async function receiveUpload(request: Request, store: AttachmentStore): Promise<AttachmentResponse> {
  if (!request.is('multipart/form-data')) throw notAForm();
  if (Number(request.get('content-length')) > MAX_BYTES + FORM_BYTES) throw tooLarge();
  const form = formParser(request);
  let saved: Promise<AttachmentResponse> | undefined;
  form.on('file', (_field, content, { filename }: Partial<busboy.FileInfo>) => {
    content.on('limit', () => content.destroy(tooLarge())).on('error', () => undefined);
    saved = store.save(filename ?? '', content);
    saved.catch((error: unknown) => form.destroy(error as Error));
  });
  let hasSeveral = false as boolean;
  form.on('filesLimit', () => (hasSeveral = true));
  finished(request).catch(() => form.destroy(notAForm()));

  try {
    await finished(request.pipe(form).on('error', () => undefined));
    if (!saved || hasSeveral) throw notAForm();
  } catch (error) {
    request.unpipe(form).resume();
    await saved?.then(
      ({ attachment_id }) => store.remove(attachment_id),
      () => undefined,
    );
    // Busboy's errors are about the form, and those of the disk have a code.
    throw error instanceof Error && 'code' in error ? error : notAForm();
  }
  return saved;
}
