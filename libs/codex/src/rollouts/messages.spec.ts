import { PROPERTY_RUN, scratchDir, Teardown } from '@codex-fleet/testing';
import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readMessages } from './messages';

const teardown = new Teardown();
afterAll(teardown.run);

const item = ({ role, text }) => ({ type: 'message', role, content: [{ type: 'input_text', text }] });
const forModel = (message) => ({ type: 'response_item', payload: item(message) });
const inOrder = ({ role }, event, forTheModel) => (role === 'user' ? [forTheModel, event] : [event, forTheModel]);

/** The lines that each generation of Codex writes for one message. */
const FORMATS = [
  (message) => [item(message)],
  (message) => {
    const payload = { type: message.role === 'user' ? 'user_message' : 'agent_message', message: message.text };
    return inOrder(message, { type: 'event_msg', payload }, forModel(message));
  },
  (message) => {
    const said = { type: message.role === 'user' ? 'UserMessage' : 'AgentMessage', content: [{ text: message.text }] };
    return inOrder(message, { type: 'event_msg', payload: { type: 'item_completed', item: said } }, forModel(message));
  },
];
const NOISE = [
  forModel({ role: 'user', text: '<environment_context>\n</environment_context>' }),
  forModel({ role: 'developer', text: 'Rules' }),
  { type: 'event_msg', payload: { type: 'error', message: 'user_message' } },
];

it('gives each message once, in every format, whatever stands between them', async () => {
  const path = join(scratchDir(teardown), 'rollout.jsonl');
  const message = fc.record({
    role: fc.constantFrom('user', 'assistant'),
    text: fc.constantFrom('Yes', '"\n\u2028🙂', 'a <b>'),
  });
  await fc.assert(
    fc.asyncProperty(
      fc.array(message),
      fc.constantFrom(...FORMATS),
      fc.constantFrom('\n', '\r\n'),
      async (messages, format, ending) => {
        const lines = messages.flatMap((each) => [...NOISE, ...format(each)]).map((line) => JSON.stringify(line));
        writeFileSync(path, ['{"message" broken', ...lines].join(ending));
        const read = [];
        for await (const each of readMessages(path, () => undefined)) read.push(each);
        expect(read).toEqual(messages);
      },
    ),
    { ...PROPERTY_RUN, numRuns: 60 },
  );
});
