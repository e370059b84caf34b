import { FakeOpenAi, Teardown } from '@codex-fleet/testing';
import { ChatPage } from '../src/chat-page';
import { Gateway } from '../src/gateway';
import { Machine } from '../src/machine';
import { median, quantile } from './measures';

const ITEMS = 2000;
const FRAMES = 600;
const PIXELS_PER_FRAME = 100;
const MESSAGES = [
  'Some **bold** words and `code`.',
  '- one\n- two\n- three',
  '```ts\nconst n = await count(1);\nreturn n + 1;\n```',
];

/** Runs in the page, and resolves to the length of each frame. */
const SCROLL_UP = `(async () => {
  const [viewport, lengths] = [document.querySelector('[aria-label=Conversation]'), []];
  for (let last = await new Promise(requestAnimationFrame); lengths.length < ${FRAMES}; ) {
    viewport.scrollTop -= ${PIXELS_PER_FRAME};
    const now = await new Promise(requestAnimationFrame);
    lengths.push(now - last);
    last = now;
  }
  return lengths;
})()`;

export async function benchChat(): Promise<void> {
  const teardown = new Teardown();
  try {
    const openAi = await FakeOpenAi.start(teardown);
    const machine = new Machine(teardown, openAi);
    machine.writeLogin(openAi.signIn());
    const gateway = await Gateway.start(machine);
    const { thread_id } = await gateway.client.threads.create();
    openAi.script({
      messages: Array.from({ length: ITEMS - 1 }, (_, n) => `Message ${n}\n\n${MESSAGES[n % MESSAGES.length] ?? ''}`),
    });
    await gateway.talk(thread_id);

    const chat = await ChatPage.signIn(teardown, gateway);
    const startedAt = performance.now();
    await chat.page.goto(`${gateway.url}/?thread=${thread_id}`);
    await chat.see(`Message ${ITEMS - 2}`);
    const opening = performance.now() - startedAt;
    const frames = await chat.page.evaluate<number[]>(SCROLL_UP);
    const slow = quantile(frames, 0.99);
    console.log(
      `chat, ${ITEMS} items: opens in ${opening.toFixed(0)} ms; a frame of scrolling takes ${median(frames).toFixed(1)} ms, and ${slow.toFixed(1)} ms at the 99th percentile`,
    );
  } finally {
    await teardown.run();
  }
}
