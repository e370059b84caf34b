import { setUpConsole } from '../../src/set-up-console';

let scene, fleet, admin, page;
setUpConsole((started) => ({ scene, fleet, admin, page } = started));

const stored = async (path) => (await fleet.admin(`GET /admin/${path}`)).data;
const save = async () => {
  await admin.press('Save');
  await admin.see(/^Saved just now/);
};
const previewOf = (text) => admin.field('config.toml').getByText(text).waitFor();

it('builds a config from the catalogue, with a preview for the fleet and for one host', async () => {
  const host = await fleet.register({ fqdn: 'small.test' });
  await scene.set(`hosts/${host.id}/model`, { model_override: 'gpt-6-luna' });
  await admin.visit('/config');
  await admin.field('Model').selectOption('gpt-6.2-sol');
  await admin.field('Reasoning effort').selectOption('high');
  await previewOf('model = "gpt-6.2-sol"');
  await save();
  expect((await stored('config')).content).toContain('model_reasoning_effort = "high"');

  await admin.field('Preview for a host').fill('small.test');
  await admin.card('Preview for small.test').waitFor();
  await previewOf('model = "gpt-6-luna"');
  expect(await admin.field('config.toml').textContent()).not.toContain(host.key);
  expect(admin.problems).toEqual([]);
});

it('says why Codex would refuse a config, and keeps the edit', async () => {
  await admin.visit('/config');
  await page.getByText('Custom TOML').click();
  await admin.write('Custom TOML', 'approval_policy = "untrusted"');
  await admin.press('Save');
  expect(await page.getByRole('alert').first().textContent()).toContain('approval_policy');
  expect((await stored('config')).status).toBe('missing');
  expect(await admin.field('Custom TOML').textContent()).toBe('approval_policy = "untrusted"');
});

it('keeps an edit through a page change, a reload and a conflict', async () => {
  await scene.set('agents/store', { content: 'First' });
  await admin.visit('/agents');
  await admin.write('AGENTS.md', 'Mine');
  await admin.follow('Hosts');
  await page.reload();
  await admin.follow('AGENTS.md has unsaved changes');
  await admin.field('AGENTS.md').getByText('Mine').waitFor();

  await scene.set('agents/store', { content: 'Theirs' });
  await admin.press('Save', 'Compare…');
  expect(await admin.field('Changes').textContent()).toBe('- Theirs\n+ Mine\n');
  expect((await stored('agents')).content).toBe('Theirs');
  await admin.press('Keep mine');
  await save();
  expect((await stored('agents')).content).toBe('Mine');
  expect(admin.problems).toEqual([]);
});

it('shows what a version changed, and restores it', async () => {
  for (const content of ['Kept\nOne\n', 'Kept\nTwo\n', 'Gone\n']) await scene.set('agents/store', { content });
  await admin.visit('/agents/history');
  await page.getByRole('button', { name: 'View version' }).nth(1).click();
  expect(await admin.field('Changes').textContent()).toBe('  Kept\n- One\n+ Two\n');
  await admin.saving(() => admin.press('Restore this version'));
  expect((await stored('agents')).content).toBe('Kept\nTwo\n');

  await admin.visit('/config/history?version=1');
  await admin.see('This document has no such version.');
  expect(await admin.button('Restore this version').count()).toBe(0);
});

it('erases all but the current version', async () => {
  for (const content of ['A secret', 'No secret']) await scene.set('agents/store', { content });
  await admin.visit('/agents/history');
  await admin.press('Erase the history…', 'Erase');
  await admin.button('Erase the history…').waitFor({ state: 'detached' });
  expect([(await stored('agents/history')).versions.length, (await stored('agents')).content]).toEqual([
    1,
    'No secret',
  ]);
});

it('writes, edits, retires and restores a slash command, whose label follows its front matter', async () => {
  const promptFor = (description) => `---\ndescription: ${description}\n---\nShip it.`;
  await admin.visit('/commands');
  await admin.follow('New command');
  await admin.field('File name').fill('ship');
  await admin.write('Prompt', promptFor('Old'));
  await save();
  await page.getByRole('heading', { name: 'ship.md' }).waitFor();
  await admin.write('Prompt', promptFor('New'));
  await save();
  const current = [expect.objectContaining({ filename: 'ship.md', description: 'New' })];
  expect((await stored('slash-commands')).commands).toEqual(current);

  await admin.press('Retire…', 'Retire command');
  await admin.see('Retired');
  expect((await stored('slash-commands')).commands).toEqual([]);
  await admin.follow('ship.md');
  await page.getByRole('button', { name: 'View version' }).first().click();
  await admin.saving(() => admin.press('Restore this version'));
  expect((await stored('slash-commands')).commands).toEqual(current);
  expect(admin.problems).toEqual([]);
});

it("does not save over another admin's label, or over a command of the same name", async () => {
  await scene.set('slash-commands/store', { filename: 'ship.md', prompt: 'Ship' });
  await admin.visit('/commands/file/ship.md');
  await admin.write('Prompt', 'Ship it');
  await scene.set('slash-commands/store', { filename: 'ship.md', prompt: 'Ship', description: 'Theirs' });
  await admin.press('Save', 'Compare…');
  expect(await admin.field('Changes').textContent()).toContain('- Description: Theirs');
  await admin.press('Discard mine');

  await admin.visit('/commands/new');
  await admin.field('File name').fill('ship');
  await admin.write('Prompt', 'Another');
  await admin.press('Save');
  await admin.see('A command already has this name');
  expect(await stored('slash-commands/ship.md')).toMatchObject({ prompt: 'Ship', description: 'Theirs' });
});

it('keeps the items of a list that lines would alter', async () => {
  const args = ['-c', 'echo a\necho b', '', ' x'];
  await scene.set('config/store', { settings: { mcp_servers: [{ name: 'script', command: 'sh', args }] } });
  await admin.visit('/config');
  await page.getByText('MCP servers').click();
  const shown = await admin.field('Arguments').inputValue();
  await admin.field('Arguments').fill(shown.replace(/]$/, ', "--v"]'));
  await save();
  expect((await stored('config')).settings.mcp_servers[0].args).toEqual([...args, '--v']);
});
