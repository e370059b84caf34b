import { apply, turnOf, withHistory } from './conversation';
import { isQuickToParse } from './is-quick-to-parse';

const inTurn = (event, data = {}) => ({ event, data: { thread_id: 'thread', turn_id: 'turn', ...data } });
const said = (id, text) => ({ type: 'userMessage', id, content: [{ type: 'text', text }] });
const answer = (text) => ({ type: 'agentMessage', id: 'answer', text });
const ticket = { approval_id: 'call', item_id: 'call' };
const EVENTS = [
  inTurn('turn/started'),
  inTurn('item/completed', { item: said('first', 'Go') }),
  inTurn('item/commandExecution/requestApproval', { ...ticket, expires_at: 'soon' }),
  inTurn('turn/steered', { text: 'Left' }),
  inTurn('turn/steered', { text: 'Too late' }),
  { event: 'serverRequest/resolved', data: ticket },
  inTurn('item/completed', { item: said('second', 'Left') }),
  inTurn('item/started', { item: answer('') }),
  inTurn('item/agentMessage/delta', { item_id: 'answer', delta: 'Go' }),
  inTurn('item/agentMessage/delta', { item_id: 'answer', delta: 'ne' }),
  inTurn('item/completed', { item: answer('Gone') }),
  inTurn('turn/completed', { status: 'success', error: null }),
];
const after = (events, turns = []) => events.reduce(apply, { turns, approvals: [], usage: null });

it('ends the same however much of the turn the history already held', () => {
  const items = [said('first', 'Go'), said('second', 'Left'), answer('Gone')];
  expect(after(EVENTS)).toMatchObject({
    approvals: [],
    turns: [{ status: 'success', steers: ['Too late'], entries: items.map((item) => ({ item })) }],
  });
  for (let count = 0; count <= items.length; count++) {
    const history = turnOf({ turn_id: 'turn', status: 'in_progress', items: items.slice(0, count) });
    expect(after(EVENTS, [history])).toEqual(after(EVENTS));
  }
});

it('grows a message by its deltas, unless the history has all of it', () => {
  const history = turnOf({ turn_id: 'turn', status: 'in_progress', items: [answer('Gone')] });
  const texts = [after(EVENTS.slice(0, 9)), after(EVENTS.slice(7, 9), [history])].map(
    ({ turns }) => turns[0].entries.at(-1).item.text,
  );
  expect(texts).toEqual(['Go', 'Gone']);
});

it('keeps what it saw of a turn that has ended, which the history lacks', () => {
  const crashed = after([
    ...EVENTS.slice(0, 9),
    inTurn('turn/completed', { status: 'failed', error: { message: 'Codex ended' } }),
  ]);
  const history = ['turn', 'later'].map((turn_id) =>
    turnOf({ turn_id, status: 'interrupted', completed_at: null, items: [] }),
  );
  expect(withHistory(crashed.turns, history)).toEqual([
    crashed.turns[0],
    expect.objectContaining({ id: 'later', status: 'unfinished' }),
  ]);
  expect(withHistory(crashed.turns, [])).toEqual([]);
});

it.each([
  ['a long answer', 'Some **bold** words.\n\n'.repeat(5000), true],
  ['a long block of code', `\`\`\`c\n${'*a = b[i] | c;\n'.repeat(5000)}\`\`\``, true],
  ['thousands of open marks', '*a '.repeat(5000) + 'b* '.repeat(5000), false],
  ['a list within a list, thousands deep', '- '.repeat(5000), false],
])('decides whether to parse %s', (_what, text, expected) => {
  expect(isQuickToParse(text)).toBe(expected);
});
