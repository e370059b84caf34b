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

  /** Does something that changes the fleet, and waits for the server's answer. */
  async saving(act: () => Promise<unknown>): Promise<void> {
    await Promise.all([this.page.waitForResponse((response) => response.request().method() !== 'GET'), act()]);
  }
}
