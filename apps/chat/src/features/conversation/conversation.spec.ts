import { apply, turnOf } from './conversation';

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
