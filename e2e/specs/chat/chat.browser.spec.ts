import { FakeOpenAi, FakeService, insertCutter, Teardown, waitFor } from '@codex-fleet/testing';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ChatPage } from '../../src/chat-page';
import { Gateway } from '../../src/gateway';
import { Machine } from '../../src/machine';

const PNG = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg==';
const teardown = new Teardown();
let openAi, machine, gateway, chat, page, project, cutter;

beforeAll(async () => {
  openAi = await FakeOpenAi.start(teardown);
  machine = new Machine(teardown, openAi);
  machine.writeLogin(openAi.signIn());
  machine.write('config.toml', `${openAi.configToml}tools.update_plan.enabled = true\n`);
  machine.write('skills/tidy/SKILL.md', '---\nname: tidy\ndescription: Tidies\n---\nSweep the floor.');
  mkdirSync((project = join(machine.home, 'orchard')));
  cutter = await insertCutter(teardown, () => gateway.url);
  Object.assign(machine.env, { CODEX_AUTH_TOKEN: 'a-token-that-outlasts-a-restart', PUBLIC_BASE_URL: cutter.url });
  gateway = await Gateway.start(machine);
  ({ page } = chat = await ChatPage.signIn(teardown, gateway));
});
afterAll(teardown.run);

const lastPrompt = () => JSON.stringify(openAi.modelRequests.at(-1));
const pick = (label, option) => chat.field(label).selectOption({ label: option });
const listed = () => page.getByRole('navigation', { name: 'Threads' }).getByRole('listitem').allInnerTexts();
const seeListed = (titles) => waitFor(`${titles} in the list`, async () => String(await listed()) === String(titles));
function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return Object.assign(() => opened, { open });
}

it('holds a conversation with an approval, a reload in mid-turn, a second tab and a fork', async () => {
  const [middle, end] = [gate(), gate()];
  const plan = [{ step: 'Plant the tree', status: 'in_progress' }];
  openAi.script(
    { thought: 'A private thought', call: { name: 'update_plan', arguments: { plan } } },
    { shell: 'sleep 0.3; echo digging; until [ -e go ]; do sleep 0.05; done', justification: 'To dig' },
    { patch: '*** Add File: pear.txt\n+a pear' },
    { pieces: ['It is **plan', middle, 'ted**.\n\n```js\nconst tree', end, ' = 1;\n```'] },
  );
  await pick('Folder', '↳ orchard');
  await pick('Model', 'GPT-5.5');
  await pick('Effort', 'Effort: high');
  await pick('Sandbox', 'Read only');
  await chat.see('12%');
  expect([page.url(), await chat.violations()]).toEqual([`${cutter.url}/`, []]);
  await chat.say('Plant a pear');

  await chat.card('Run this command?').getByText('echo digging').waitFor();
  await page.reload();
  await chat.see('Plant the tree');
  await chat.press('Approve');
  await chat
    .field('Output')
    .getByText(/\sdigging$/)
    .waitFor();
  writeFileSync(join(project, 'go'), '');
  await chat.card('Change these files?').getByText('+ a pear').waitFor();
  expect(await chat.violations()).toEqual([]);
  const other = await chat.anotherTab();
  await other.press('Approve');
  await chat.card('Change these files?').waitFor({ state: 'detached' });

  await chat.see('It is **plan');
  await chat.field('Message').fill('A draft');
  await page.reload();
  await chat.see('It is **plan');
  cutter.cut();
  middle.open();
  await page.locator('.hljs-keyword', { hasText: 'const' }).waitFor();
  end.open();
  for (const tab of [chat, other]) {
    await tab.endOfTurn(1);
    await tab.see('const tree = 1;');
    expect((await tab.transcript()).match(/It is planted\./g)).toHaveLength(1);
    expect(await tab.field('Message').inputValue()).toBe('A draft');
  }
  await other.page.close();
  expect(await chat.transcript()).not.toContain('A private thought');
  await chat.press('Reasoning');
  await chat.see('A private thought');
  await chat.see('orchard · 4,200 tokens');
  expect(existsSync(join(project, 'pear.txt'))).toBe(true);
  expect(openAi.modelRequests.at(-1)).toMatchObject({ model: 'gpt-5.5', reasoning: { effort: 'high' } });

  await chat.say('And a plum');
  await chat.endOfTurn(2);
  const original = chat.threadId;
  await chat.choose('Actions for turn 1', 'Fork from here');
  await page.waitForURL((url) => url.searchParams.get('thread') !== original);
  await chat.endOfTurn(1);
  await chat.say('And a quince');
  await chat.endOfTurn(2);
  expect([lastPrompt(), await chat.transcript()].map((text) => text.match(/pear\b.*?(plum|quince)/s)[1])).toEqual([
    'quince',
    'quince',
  ]);
  expect([await chat.violations(), chat.problems]).toEqual([[], []]);
}, 120_000);

it('renames, searches, exports, rolls back, archives and deletes a thread', async () => {
  await chat.choose('Thread actions', 'Rename');
  await chat.field('Name').fill('<b>Fork</b>');
  await chat.press('Rename');
  await seeListed(['<b>Fork</b>', 'Plant a pear']);
  for (const [text, titles] of [
    ['plum', ['Plant a pear']],
    ['<b>', ['<b>Fork</b>']],
    ['', ['<b>Fork</b>', 'Plant a pear']],
  ]) {
    await chat.field('Search threads').fill(text);
    await seeListed(titles);
  }

  await chat.choose('Actions for turn 1', 'Roll back to here');
  await chat.press('Roll back');
  await page.getByText('And a quince').waitFor({ state: 'detached' });
  const [download] = await Promise.all([page.waitForEvent('download'), chat.choose('Thread actions', 'Export')]);
  expect(readFileSync(await download.path(), 'utf8')).toMatch(
    /^# <b>Fork<\/b>\n\n## You\n\nPlant a pear\n\n## Codex\n\nIt is[^#]*$/,
  );

  await chat.choose('Thread actions', 'Archive');
  await seeListed(['Plant a pear']);
  await chat.press('Archived');
  await seeListed(['<b>Fork</b>']);
  await chat.press('Unarchive', 'Archived');
  await chat.field('Message').waitFor();
  await chat.choose('Thread actions', 'Delete');
  await chat.press('Delete');
  await seeListed(['Plant a pear']);
  expect(chat.threadId).toBeNull();
});

it('sends pasted and dropped files, a skill and the memory, and shows none of an answer as HTML', async () => {
  const elsewhere = await FakeService.start(teardown);
  await chat.press('Memory');
  for (const fact of ['Pears ripen late', 'Wrong']) {
    await chat.field('New fact').fill(fact);
    await chat.press('Remember');
    await chat.button(`Forget ${fact}`).waitFor();
  }
  await chat.press('Forget Wrong');
  await chat.button('Forget Wrong').waitFor({ state: 'detached' });
  await chat.press('Close');
  await chat.field('Message').evaluate((field, png) => {
    const [clipboardData, dataTransfer] = [new DataTransfer(), new DataTransfer()];
    clipboardData.items.add(new File([Uint8Array.from(atob(png), (byte) => byte.charCodeAt(0))], 'shot.png'));
    dataTransfer.items.add(new File(['notes'], 'notes.txt'));
    field.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
    field.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
  }, PNG);
  for (const name of ['shot.png', 'notes.txt']) await chat.button(`Remove ${name}`).waitFor();
  await pick('Add a skill', 'tidy');
  await page.reload();

  const markup = `<img src="${elsewhere.url}/a" onerror="document.title='run'">`;
  openAi.script(
    { text: `${markup}\n\n![chart](${elsewhere.url}/b) [click](javascript:alert(1))` },
    { text: `${'>'.repeat(5000)} deep` },
  );
  await chat.say('Look');
  await chat.endOfTurn(1);
  const conversation = chat.card('Conversation');
  await waitFor('the picture', () =>
    conversation.getByAltText('shot.png').evaluate((image) => image.naturalWidth === 1),
  );
  expect(lastPrompt()).toMatch(
    /(?=.*data:image\/png)(?=.*notes\.txt)(?=.*Sweep the floor)(?=.*Pears ripen late)(?!.*- Wrong)/,
  );
  expect(await chat.transcript()).toContain(markup);
  expect(await chat.transcript()).not.toContain('Pears ripen late');
  expect([await conversation.locator('img').count(), await conversation.getByRole('link').allInnerTexts()]).toEqual([
    1,
    ['Image: chart'],
  ]);
  expect([elsewhere.requests, chat.problems]).toEqual([[], []]);
  await chat.say('Deeper');
  await chat.see(/>+ deep$/);
});

it("answers Codex's question, steers and stops, by keyboard, on a dark phone-sized screen", async () => {
  await page.setViewportSize({ width: 375, height: 700 });
  await page.emulateMedia({ colorScheme: 'dark' });
  const options = ['Pear', 'Plum'].map((label) => ({ label, description: 'A tree' }));
  const questions = [{ id: 'tree', header: 'Tree', question: 'Which tree?', options }];
  openAi.script({ call: { name: 'request_user_input', arguments: { questions } } }, { pieces: ['Planning', gate()] });
  await chat.press('Show threads');
  expect(await chat.violations()).toEqual([]);
  await chat.follow('New thread');
  await pick('Mode', 'Plan first');
  await chat.say('Choose');
  await page.getByRole('radio', { name: 'Plum' }).press('Space');
  await chat.say('A tall one');
  await chat.see('Codex reads this after its current step');
  await page.reload();
  await chat.see('Codex reads this after its current step');
  expect([await chat.violations(), await page.evaluate('document.documentElement.scrollWidth')]).toEqual([[], 375]);

  await chat.button('Answer').press('Enter');
  await chat.see('Planning');
  expect(lastPrompt()).toMatch(/answers\\":\[\\"Plum.*A tall one/);
  expect((await chat.transcript()).match(/A tall one/g)).toHaveLength(1);
  await chat.field('Message').press('Escape');
  await chat.see('Stopped');
  await page.setViewportSize({ width: 1280, height: 720 });
});

it('keeps a message that could not be sent, and goes on once the gateway is back', async () => {
  await gateway.process.signal('SIGTERM');
  await chat.see('The connection is lost');
  await chat.say('Still there?');
  await chat.see('The gateway cannot be reached');
  gateway = await Gateway.start(machine);
  await page.getByText('The connection is lost').waitFor({ state: 'detached' });
  await chat.press('Send');
  await chat.endOfTurn(2);
  expect([await chat.field('Message').inputValue(), await chat.transcript()]).toEqual([
    '',
    expect.stringMatching(/Choose.*Still there/s),
  ]);
});

it('sends a message once although its answer is lost, and gives back a steer that Codex never read', async () => {
  openAi.script({ patch: '*** Add File: a\u202etxt.sh\n+x' });
  await page.route('**/turns', async (route) => route.fetch().then(() => route.abort()), { times: 1 });
  await pick('Mode', 'Do it');
  await chat.say('Only once');
  await chat.see('The gateway cannot be reached');
  await page.reload();
  await chat.card('Change these files?').getByText('Add a\\u{202e}txt.sh').waitFor();
  await waitFor('the draft to go', async () => (await chat.field('Message').inputValue()) === '');
  expect((await chat.transcript()).match(/Only once/g)).toHaveLength(1);

  await chat.say('Never read');
  await chat.see('Codex reads this after its current step');
  await chat.press('Stop');
  await chat.endOfTurn(3);
  await page.reload();
  await chat.endOfTurn(3);
  expect([await chat.field('Message').inputValue(), await chat.transcript()]).toEqual([
    'Never read',
    expect.not.stringContaining('Not finished'),
  ]);
});

it('shows a thread from the terminal, and holds few of its 2,000 items at any time', async () => {
  const messages = Array.from({ length: 1999 }, (_, n) => `Message ${n}${'\n\nWith more to say.'.repeat(n % 4)}`);
  openAi.script({ messages });
  await machine.shell('codex exec --skip-git-repo-check "From the terminal"');
  await chat.follow('From the terminal');
  const conversation = chat.card('Conversation');
  const shown = async () => (await chat.transcript()).match(/Message \d+/g).length;
  await chat.see('Message 1998');
  expect(await shown()).toBeLessThan(100);
  await conversation.press('Home');
  await conversation.getByText('From the terminal').waitFor();
  expect(await shown()).toBeLessThan(100);
  await chat.press('Go to the end');
  await chat.see('Message 1998');
});

it('lets nobody in with a link that has been used, and lets the token in', async () => {
  await chat.press('Sign out');
  const [link] = await gateway.process.printed(/http\S+#sign-in=\S+/);
  await page.goto(link);
  await chat.press('Sign out');
  await page.goto(link);
  await chat.see('That link has been used');
  expect(await chat.violations()).toEqual([]);
  await chat.field('Token').fill(gateway.token);
  await chat.press('Sign in');
  await chat.field('Message').waitFor();
  expect(await page.evaluate('JSON.stringify(localStorage)')).not.toContain(gateway.token);
});
