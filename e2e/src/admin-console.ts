import type { Teardown } from '@codex-fleet/testing';
import type { BrowserContextOptions, Page } from 'playwright-core';
import { openBrowser } from './browser';
import type { Fleet } from './fleet';
import { PageDriver } from './page-driver';

/** The console in Chromium, as an admin uses it. */
export class AdminConsole extends PageDriver {
  private constructor(
    private readonly fleet: Fleet,
    page: Page,
    problems: string[],
  ) {
    super(page, problems);
  }

  /** A browser that has not been anywhere yet. */
  static async launch(teardown: Teardown, fleet: Fleet, options?: BrowserContextOptions): Promise<AdminConsole> {
    const { page, problems } = await openBrowser(teardown, options);
    return new AdminConsole(fleet, page, problems);
  }

  static async open(teardown: Teardown, fleet: Fleet, options?: BrowserContextOptions): Promise<AdminConsole> {
    const admin = await AdminConsole.launch(teardown, fleet, options);
    await admin.signIn();
    return admin;
  }

  async signIn(): Promise<void> {
    await this.page.goto(`${this.fleet.url}/console/`);
    await this.field('Admin token').fill(this.fleet.adminToken);
    await this.press('Sign in');
    await this.page.getByRole('heading', { name: 'Overview' }).waitFor();
  }

  /** Waits until nothing on the page is loading. */
  async visit(path: string): Promise<void> {
    await this.page.goto(`${this.fleet.url}/console${path}`);
    await this.page.locator('h1').waitFor();
    await this.page
      .getByText(/^Loading\b.*…$/)
      .first()
      .waitFor({ state: 'detached' });
  }

  /** Replaces an editor's text. */
  async write(label: string, text: string): Promise<void> {
    await this.field(label).press('ControlOrMeta+a');
    await this.page.evaluate(`navigator.clipboard.writeText(${JSON.stringify(text)})`);
    await this.field(label).press('ControlOrMeta+v');
  }

  async flip(name: string): Promise<void> {
    await this.page.getByRole('switch', { name }).click();
  }

  async uploadLogin(login: object): Promise<void> {
    await this.press('Upload auth.json');
    const buffer = Buffer.from(JSON.stringify(login));
    await this.page.getByLabel('File').setInputFiles({ name: 'auth.json', mimeType: 'application/json', buffer });
    await this.press('Upload');
  }

  /** In the open dialog's list of the server's addresses. */
  async typeAddress(address: string): Promise<void> {
    const label = 'Type a name or an IP address…';
    await this.page.getByRole('dialog').getByRole('combobox').filter({ hasText: label }).selectOption({ label });
    await this.field('Name or IP address').fill(address);
  }

  /** Presses the button beside a command, and resolves to what is then on the clipboard. */
  async copy(label: string): Promise<string> {
    const beside = this.field(label).locator('..');
    await beside.getByRole('button', { name: 'Copy' }).click();
    await beside.getByRole('button', { name: 'Copied' }).waitFor();
    return this.page.evaluate<string>('navigator.clipboard.readText()');
  }

  /** The names and values that a card lists. */
  async facts(card: string): Promise<Record<string, string | undefined>> {
    const texts = await this.card(card).locator('dt, dd').allTextContents();
    return Object.fromEntries(texts.flatMap((text, index) => (index % 2 === 0 ? [[text, texts[index + 1]]] : [])));
  }

  /** Does something that changes the fleet, and waits for the server's answer. */
  async saving(act: () => Promise<unknown>): Promise<void> {
    await Promise.all([this.page.waitForResponse((response) => response.request().method() !== 'GET'), act()]);
  }
}
