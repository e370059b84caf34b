import type { Teardown } from '@codex-fleet/testing';
import type { BrowserContextOptions } from 'playwright-core';
import { openBrowser } from './browser';
import type { Gateway } from './gateway';
import { PageDriver } from './page-driver';

/** The chat page in Chromium. */
export class ChatPage extends PageDriver {
  static async open(teardown: Teardown, url: string, options?: BrowserContextOptions): Promise<ChatPage> {
    const { page, problems } = await openBrowser(teardown, options);
    await page.goto(url);
    return new ChatPage(page, problems);
  }

  /** With the link that the gateway printed, which works once. */
  static async signIn(teardown: Teardown, gateway: Gateway, options?: BrowserContextOptions): Promise<ChatPage> {
    const [link] = await gateway.process.printed(/http\S+#sign-in=\S+(?=\n)/);
    const chat = await ChatPage.open(teardown, link, options);
    await chat.field('Message').waitFor();
    return chat;
  }

  get threadId(): string | null {
    return new URL(this.page.url()).searchParams.get('thread');
  }

  async anotherTab(): Promise<ChatPage> {
    const page = await this.page.context().newPage();
    await page.goto(this.page.url());
    return new ChatPage(page, []);
  }

  async say(text: string): Promise<void> {
    await this.field('Message').fill(text);
    await this.field('Message').press('Enter');
  }

  /** Waits for the end of the thread's `number`th turn. */
  async endOfTurn(number: number): Promise<void> {
    await this.button(`Actions for turn ${number}`).waitFor();
  }

  transcript(): Promise<string> {
    return this.card('Conversation').innerText();
  }
}
