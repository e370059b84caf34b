import type { Teardown } from '@codex-fleet/testing';
import { type BrowserContextOptions, chromium, type Page } from 'playwright-core';

export interface Tab {
  page: Page;
  /** Uncaught errors and Content-Security-Policy violations. */
  problems: string[];
}

export async function openBrowser(teardown: Teardown, options: BrowserContextOptions = {}): Promise<Tab> {
  const executablePath = process.env.CHROMIUM_BIN;
  if (!executablePath) throw new Error('CHROMIUM_BIN is not set. `npm test` finds Chromium and sets it.');
  const browser = await chromium.launch({
    executablePath,
    // No name resolves, so Chromium can reach nothing but loopback.
    args: ['--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', '--no-proxy-server', '--disable-quic'],
  });
  teardown.add(() => browser.close());

  const context = await browser.newContext({
    locale: 'en-US',
    permissions: ['clipboard-read', 'clipboard-write'],
    ...options,
  });
  const page = await context.newPage();
  page.setDefaultTimeout(20_000);
  const problems: string[] = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => {
    if (message.text().includes('Content Security Policy')) problems.push(message.text());
  });
  return { page, problems };
}
