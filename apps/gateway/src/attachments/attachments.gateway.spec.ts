import { Teardown, waitFor } from '@codex-fleet/testing';
import { once } from 'node:events';
import { readdirSync, statSync, utimesSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { startAlone, UNKNOWN_ID } from '../../test/start-gateway';
import { AttachmentStore } from './attachment-store';

const MIB = 1024 * 1024;
const FORM = { 'content-type': 'multipart/form-data; boundary=B' };
const partOf = (name) => `--B\r\nContent-Disposition: form-data; name="any"; filename="${name}"\r\n\r\n`;
const END = '\r\n--B--\r\n';
const teardown = new Teardown();
let gateway, attachments, folder;

beforeAll(async () => {
  gateway = await startAlone(teardown, { env: { ATTACHMENT_STORAGE_MIB: '100' } });
  attachments = gateway.client.attachments;
  folder = join(gateway.codexHome, 'gateway', 'attachments');
});
afterAll(teardown.run);

/** With no Content-Length, so that the size is found out only on the way. */
function beginUpload() {
  const headers = { ...FORM, authorization: `Bearer ${gateway.token}` };
  const upload = request(`${gateway.url}/api/v1/attachments`, { method: 'POST', headers, agent: false });
  upload.on('error', () => undefined).write(partOf('large.bin'));
  return upload;
}
async function uploadOf(bytes) {
  const [response] = await once(beginUpload().end(Buffer.concat([Buffer.alloc(bytes), Buffer.from(END)])), 'response');
  return response.resume().statusCode;
}

it('gives back the same bytes as a download, under the same name', async () => {
  const bytes = Buffer.from('\ufeff<script>\r\n--\0', 'utf16le');
  const { attachment_id, ...rest } = await attachments.upload(new Blob([bytes]), ".Zoë's 报告.html");
  expect(rest).toEqual({ filename: ".Zoë's 报告.html", size: bytes.length });
  const download = await gateway.http.admin(`GET /api/v1/attachments/${attachment_id}`);
  expect(download.bytes).toEqual(bytes);
  expect(download.headers).toMatchObject({
    'content-type': 'application/octet-stream',
    'content-disposition': expect.stringMatching(/^attachment; .*%E6%8A%A5%E5%91%8A\.html$/),
  });
  expect(statSync(join(folder, attachment_id, rest.filename)).mode & 0o777).toBe(0o600);
  expect(
    (await attachments.download((await attachments.upload(new Blob([]), '../../auth.json')).attachment_id)).size,
  ).toBe(0);
});

it.each([
  [UNKNOWN_ID, 404],
  ['..%2F..', 400],
])('answers for the attachment %s with %i', async (id, status) => {
  expect((await gateway.http.admin(`GET /api/v1/attachments/${id}`)).status).toBe(status);
});

it.each([
  ['JSON', '{}', {}],
  ['no boundary', 'x', { 'content-type': 'multipart/form-data' }],
  ['no file', `--B\r\nContent-Disposition: form-data; name="a"\r\n\r\nx${END}`, FORM],
  ['two files', `${partOf('a')}x\r\n${partOf('b')}y${END}`, FORM],
  ['a form that is cut off', `${partOf('a')}x`, FORM],
  ['a broken part', `--B\r\n\0\r\n\r\nx${END}`, FORM],
])('refuses %s, and keeps nothing', async (_what, body, headers) => {
  const before = readdirSync(folder);
  const { status, text } = await gateway.http.admin('POST /api/v1/attachments', body, headers);
  expect([status, text, readdirSync(folder)]).toEqual([400, expect.stringContaining('one file'), before]);
});

it('writes an upload to disk as it comes, and removes one that is abandoned', async () => {
  const upload = beginUpload();
  upload.write(Buffer.alloc(MIB));
  const draft = await waitFor('the draft', () => readdirSync(folder).find((name) => name.endsWith('.part')));
  await waitFor(
    'its bytes',
    () => statSync(join(folder, draft, 'large.bin'), { throwIfNoEntry: false })?.size > MIB / 2,
  );
  upload.destroy();
  expect(await waitFor('it to go', () => !readdirSync(folder).includes(draft))).toBe(true);
});

it('takes 100 MiB and not a byte more, refuses more once its room is full, and makes room as files grow old', async () => {
  const before = readdirSync(folder);
  const announced = await gateway.http.admin('POST /api/v1/attachments', '', {
    ...FORM,
    'content-length': String(101 * MIB),
  });
  expect([announced.status, await uploadOf(100 * MIB + 1), readdirSync(folder)]).toEqual([413, 413, before]);
  expect([await uploadOf(100 * MIB), await uploadOf(1)]).toEqual([200, 507]);

  const eightDaysAgo = new Date(Date.now() - 8 * 86_400_000);
  const large = readdirSync(folder).find((name) => !before.includes(name));
  utimesSync(join(folder, large, 'large.bin'), eightDaysAgo, eightDaysAgo);
  await gateway.app.get(AttachmentStore).sweep();
  expect([readdirSync(folder), await uploadOf(1)]).toEqual([before, 200]);
});
