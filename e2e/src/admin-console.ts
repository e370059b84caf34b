import type { Teardown } from '@codex-fleet/testing';
import axe from 'axe-core';
import type { BrowserContextOptions, Locator, Page } from 'playwright-core';
import { openBrowser } from './browser';
import type { Fleet } from './fleet';

/** The console in Chromium, signed in as an admin. */
export class AdminConsole {
  private constructor(
    private readonly fleet: Fleet,
    readonly page: Page,
    readonly problems: string[],
  ) {}

  static async open(teardown: Teardown, fleet: Fleet, options?: BrowserContextOptions): Promise<AdminConsole> {
    const { page, problems } = await openBrowser(teardown, options);
    const admin = new AdminConsole(fleet, page, problems);
    await page.goto(`${fleet.url}/console/`);
    await admin.field('Admin token').fill(fleet.adminToken);
    await admin.press('Sign in');
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    return admin;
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

  button(name: string): Locator {
    return this.page.getByRole('button', { name, exact: true });
  }

  field(label: string): Locator {
    return this.page.getByLabel(label, { exact: true });
  }

  card(name: string | RegExp): Locator {
    return this.page.getByRole('region', { name, exact: true });
  }

  /** One after the other. */
  async press(...names: string[]): Promise<void> {
    for (const name of names) await this.button(name).click();
  }

  /** Replaces an editor's text. */
  async write(label: string, text: string): Promise<void> {
    await this.field(label).press('ControlOrMeta+a');
    await this.page.evaluate(`navigator.clipboard.writeText(${JSON.stringify(text)})`);
    await this.field(label).press('ControlOrMeta+v');
  }

  async follow(name: string): Promise<void> {
    await this.page.getByRole('link', { name }).first().click();
  }

  async choose(menu: string, item: string): Promise<void> {
    await this.press(menu);
    await this.page.getByRole('menuitem', { name: item }).click();
  }

  async flip(name: string): Promise<void> {
    await this.page.getByRole('switch', { name }).click();
  }

  async see(text: string | RegExp): Promise<void> {
    await this.page.getByText(text).first().waitFor();
  }

  /** Does something that changes the fleet, and waits for the server's answer. */
  async saving(act: () => Promise<unknown>): Promise<void> {
    await Promise.all([this.page.waitForResponse((response) => response.request().method() !== 'GET'), act()]);
  }

  /** What axe holds against the page as it stands, of any severity. */
  async violations(): Promise<string[]> {
    // A dialog that is still fading in has too little contrast.
    await this.page.evaluate('Promise.allSettled(document.getAnimations().map(({ finished }) => finished))');
    // The page's policy forbids a script element, but not this.
    await this.page.evaluate(`void (window.axe ?? (() => {${axe.source}})())`);
    const { violations } = await this.page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
  }
}
