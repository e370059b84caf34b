import { Teardown, waitFor } from '@codex-fleet/testing';
import { once } from 'node:events';
import { readdirSync, statSync, utimesSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { startAlone, UNKNOWN_ID } from '../../../test/start-gateway';
import { AttachmentStore } from './attachment-store';

const MIB = 1024 * 1024;
const DAY = 86_400_000;
const FORM = { 'content-type': 'multipart/form-data; boundary=B' };
const partOf = (name) => `--B\r\nContent-Disposition: form-data; name="any"; filename="${name}"\r\n\r\n`;
const END = '\r\n--B--\r\n';
const teardown = new Teardown();
let gateway, attachments, folder;

beforeAll(async () => {
  gateway = await startAlone(teardown, { env: { ATTACHMENT_STORAGE_MIB: '101' } });
  attachments = gateway.client.attachments;
  folder = join(gateway.codexHome, 'gateway', 'attachments');
});
afterAll(teardown.run);

/** With no Content-Length, so that the size is found out only on the way. */
function beginUpload(to = gateway) {
  const headers = { ...FORM, authorization: `Bearer ${to.token}` };
  const upload = request(`${to.url}/api/v1/attachments`, { method: 'POST', headers, agent: false });
  upload.on('error', () => undefined).write(partOf('large.bin'));
  return upload;
}
async function uploadOf(bytes, to = gateway) {
  const [response] = await once(
    beginUpload(to).end(Buffer.concat([Buffer.alloc(bytes), Buffer.from(END)])),
    'response',
  );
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
  expect([await uploadOf(100 * MIB), await uploadOf(MIB)]).toEqual([200, 507]);

  const eightDaysAgo = new Date(Date.now() - 8 * DAY);
  const large = readdirSync(folder).find((name) => !before.includes(name));
  utimesSync(join(folder, large, 'large.bin'), eightDaysAgo, eightDaysAgo);
  await gateway.app.get(AttachmentStore).sweep();
  expect([readdirSync(folder), await uploadOf(MIB)]).toEqual([before, 200]);
});

describe('with room for 4 MiB', () => {
  let small, store, itsFolder;
  const names = () => readdirSync(itsFolder);
  const sizeOf = (name) => statSync(join(itsFolder, name, 'large.bin'), { throwIfNoEntry: false })?.size ?? 0;
  const onDisk = () => names().reduce((sum, name) => sum + sizeOf(name), 0);
  /** An upload that has sent its bytes, and not the form's end. */
  function holdOpen(bytes) {
    const upload = beginUpload(small);
    const status = new Promise((resolve) => upload.on('response', (response) => resolve(response.resume().statusCode)));
    upload.write(Buffer.alloc(bytes));
    return { upload, status };
  }
  async function leftAfterSweepAt(days) {
    const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.now() + days * DAY);
    await store.sweep().finally(() => clock.mockRestore());
    return names().length;
  }

  beforeAll(async () => {
    small = await startAlone(teardown, { env: { ATTACHMENT_STORAGE_MIB: '4' } });
    [store, itsFolder] = [small.app.get(AttachmentStore), join(small.codexHome, 'gateway', 'attachments')];
  });
  afterEach(() => leftAfterSweepAt(1000));

  it('takes as many parallel uploads as fit, and no more', async () => {
    const statuses = await Promise.all(Array.from({ length: 8 }, () => uploadOf(1.5 * MIB, small)));
    expect([statuses.sort(), onDisk()]).toEqual([[200, 200, ...Array(6).fill(507)], 3 * MIB]);
  });

  it('counts an upload that is under way, once, and whatever the clock does meanwhile', async () => {
    const { upload, status } = holdOpen(3 * MIB);
    await waitFor('its bytes', () => onDisk() > 2.9 * MIB);
    await leftAfterSweepAt(1000);
    expect([await uploadOf(2 * MIB, small), await uploadOf(MIB, small)]).toEqual([507, 200]);
    upload.end(END);
    expect([await status, onDisk(), await uploadOf(1, small)]).toEqual([200, 4 * MIB, 507]);
  });

  it('has all its room again after uploads that were abandoned or refused', async () => {
    const { upload } = holdOpen(3 * MIB);
    await waitFor('its bytes', () => onDisk() > 2.9 * MIB);
    upload.destroy();
    await waitFor('it to go', () => names().length === 0);
    const post = async (body) => (await small.http.admin('POST /api/v1/attachments', body, FORM)).status;
    const part = partOf('a') + 'x'.repeat(MIB);
    expect([await post(part), await post(`${part}\r\n${part}${END}`)]).toEqual([400, 400]);
    expect([await uploadOf(4 * MIB + 1, small), names()]).toEqual([507, []]);
    expect(await uploadOf(4 * MIB, small)).toBe(200);
  });

  it('removes a file that a wrong clock dated next year, 7 days after it sees that', async () => {
    await uploadOf(1, small);
    const [nextYear, [name]] = [new Date(Date.now() + 365 * DAY), names()];
    for (const path of [join(name, 'large.bin'), name]) utimesSync(join(itsFolder, path), nextYear, nextYear);
    expect([await leftAfterSweepAt(0), await leftAfterSweepAt(6), await leftAfterSweepAt(8)]).toEqual([1, 1, 0]);
  });

  it('loses no file to a clock that was behind for a while', async () => {
    await uploadOf(1, small);
    expect([await leftAfterSweepAt(-365), await leftAfterSweepAt(0), await leftAfterSweepAt(8)]).toEqual([1, 1, 0]);
  });
});
