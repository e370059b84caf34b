import { Teardown } from '@codex-fleet/testing';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Scene } from '../../src/scene';

const teardown = new Teardown();
afterEach(teardown.run);

let scene, machine;
beforeEach(async () => {
  scene = await Scene.start(teardown);
  machine = scene.machine();
  await scene.upload(scene.openAi.signIn());
});

const setPrompt = (filename, prompt) => scene.set('slash-commands/store', { filename, prompt });
const fleetsPrompt = async (name) => (await scene.fleet.admin(`GET /admin/slash-commands/${name}`)).data?.prompt;
const fleetsNames = async () =>
  (await scene.fleet.admin('GET /admin/slash-commands')).data.commands.map(({ filename }) => filename);
const QUIET = { code: 0, stderr: 'cdx: In sync with the fleet.\n' };

it('keeps earlier and linked prompts private, changed or not, until each is published', async () => {
  machine.write('prompts/earlier.md', 'Earlier.');
  expect((await scene.enrol(machine)).output).toMatch(/private to this host: earlier.md.*cdx publish/);
  const note = join(machine.home, 'note.md');
  writeFileSync(note, 'A note.');
  symlinkSync(note, join(machine.codexHome, 'prompts/linked.md'));
  machine.write('prompts/earlier.md', 'Changed.');
  machine.write('prompts/later.md', 'Later.');
  expect((await machine.cdx('sync')).stderr).toContain('private to this host: linked.md.');
  expect(await machine.cdx('sync')).toMatchObject(QUIET);
  expect([await fleetsNames(), (await machine.cdx('publish')).stdout]).toEqual([
    ['later.md'],
    'earlier.md\nlinked.md\n',
  ]);
  expect(machine.read('skills/earlier/SKILL.md')).toContain('Changed.');

  expect((await machine.cdx('publish', 'earlier', '.codex/prompts/linked.md')).code).toBe(0);
  writeFileSync(note, 'A better note.');
  await machine.cdx('sync');
  expect([await fleetsPrompt('earlier.md'), await fleetsPrompt('linked.md')]).toEqual(['Changed.', 'A better note.']);
});

it('publishes a file from anywhere, and says why it cannot', async () => {
  await scene.enrol(machine);
  await setPrompt('taken.md', 'Theirs.');
  for (const name of ['new.md', 'taken.md', 'notes.txt']) writeFileSync(join(machine.home, name), '\ufeffMine.\r\n');
  const { code, stderr } = await machine.cdx('publish', 'absent', 'taken.md', 'notes.txt', '.', 'new.md');
  expect([code, stderr.trim().split('\n')]).toEqual([
    1,
    ['no file absent', 'another prompt of that name', 'not a prompt', 'not a prompt', 'Published new.md'].map((words) =>
      expect.stringContaining(words),
    ),
  ]);
  await machine.cdx('sync');
  expect([machine.read('prompts/new.md'), await fleetsPrompt('taken.md')]).toEqual(['Mine.\r\n', 'Theirs.']);
});

it('does not bring a retired command back with an old copy, unless that is published', async () => {
  await scene.enrol(machine);
  await setPrompt('old.md', 'Old.');
  await scene.fleet.admin('DELETE /admin/slash-commands/old.md');
  machine.write('prompts/old.md', 'Old.');
  expect(await machine.cdx('sync')).toMatchObject({ code: 0, stderr: expect.stringContaining('has retired old.md') });
  expect(await machine.cdx('sync')).toMatchObject(QUIET);
  expect([await fleetsNames(), machine.read('prompts/old.md')]).toEqual([[], 'Old.']);
  await machine.cdx('publish', 'old.md');
  expect(await fleetsNames()).toEqual(['old.md']);
});

it('syncs though names differ only in case, and loses no text', async () => {
  await scene.enrol(machine);
  await setPrompt('review.md', 'Theirs.');
  for (const name of ['Review.md', 'SHIP.md', 'ship.md']) machine.write(`prompts/${name}`, name);
  expect((await machine.cdx('sync')).code).toBe(0);
  await machine.cdx('sync');
  expect(await machine.cdx('sync')).toMatchObject(QUIET);
  expect([await fleetsPrompt('review.md'), await fleetsPrompt('ship.md')]).toEqual(['Theirs.', 'SHIP.md']);
  expect((await machine.cdx('publish')).stdout).toBe('Review.md\nship.md\n');

  await scene.fleet.admin('DELETE /admin/slash-commands/review.md');
  await machine.cdx('sync');
  expect(await fleetsNames()).toEqual(['SHIP.md']);
});

it("keeps one private when it is renamed, unlinked, or put back over the fleet's", async () => {
  machine.write('prompts/review.md', 'My review.');
  machine.write('prompts/plan.md', 'My plan.');
  await setPrompt('review.md', 'Theirs.');
  await scene.enrol(machine);
  writeFileSync(join(machine.home, 'note.md'), 'A note.');
  symlinkSync(join(machine.home, 'note.md'), join(machine.codexHome, 'prompts/linked.md'));
  await machine.cdx('sync');

  machine.write('prompts/review.md', 'My review.');
  await machine.shell('cd .codex/prompts && mv plan.md renamed.md && rm linked.md && echo Changed. >linked.md');
  await machine.cdx('sync');
  expect([await fleetsNames(), await fleetsPrompt('review.md')]).toEqual([['review.md'], 'Theirs.']);
  expect((await machine.cdx('publish')).stdout).toBe('linked.md\nrenamed.md\nreview.md\n');
});

it('keeps one private when a copy of it is published', async () => {
  machine.write('prompts/mine.md', 'Mine.');
  await scene.enrol(machine);
  machine.write('prompts/team.md', 'Mine.');
  await machine.cdx('publish', 'team');
  await machine.cdx('sync');
  expect([await fleetsNames(), (await machine.cdx('publish')).stdout]).toEqual([['team.md'], 'mine.md\n']);
});
