import axe from 'axe-core';
import type { Locator, Page } from 'playwright-core';

/** Uses a page as a person would, by what things are called. */
export class PageDriver {
  constructor(
    readonly page: Page,
    readonly problems: string[],
  ) {}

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

  async follow(name: string): Promise<void> {
    await this.page.getByRole('link', { name }).first().click();
  }

  async choose(menu: string, item: string): Promise<void> {
    await this.press(menu);
    await this.page.getByRole('menuitem', { name: item }).click();
  }

  async see(text: string | RegExp): Promise<void> {
    await this.page.getByText(text).first().waitFor();
  }

  /** What axe holds against the page as it stands, of any severity. */
  async violations(): Promise<string[]> {
    // A dialog that is still fading in has too little contrast.
    const ending = 'document.getAnimations().filter(({ effect }) => effect.getTiming().iterations < Infinity)';
    await this.page.evaluate(`Promise.allSettled(${ending}.map(({ finished }) => finished))`);
    // The page's policy forbids a script element, but not this.
    await this.page.evaluate(`void (window.axe ?? (() => {${axe.source}})())`);
    const { violations } = await this.page.evaluate<axe.AxeResults>('axe.run({ resultTypes: ["violations"] })');
    return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html.slice(0, 160)}`));
  }
}
