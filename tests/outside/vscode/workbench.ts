import { join } from 'node:path';
import type { Page } from 'playwright-core';

/** What a user does in VS Code's window. Each step waits for what it acts on. */
export class Workbench {
  constructor(readonly page: Page) {}

  status(label: string) {
    return this.page.locator('.statusbar').getByText(`Mochi: ${label}`);
  }

  button(name: string | RegExp) {
    return this.page.getByRole('button', { name, exact: true });
  }

  /** A piece of text in the active editor. */
  text(text: string) {
    return this.page.locator('.editor-group-container.active .view-line').getByText(text).first();
  }

  dependency(name: string) {
    return this.page.getByRole('tree', { name: 'Mochi Dependencies' }).getByRole('treeitem', { name }).first();
  }

  file(name: string) {
    return this.page.getByRole('tree', { name: 'Files Explorer' }).getByRole('treeitem', { name }).first();
  }

  async open(file: string, { beside = false } = {}) {
    const item = this.file(file);
    await (beside ? item.click({ modifiers: ['Alt'] }) : item.dblclick());
    await this.page.locator(`.monaco-editor[data-uri$="${file}"]`).click();
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
  }

  type(text: string) {
    return this.page.keyboard.type(text);
  }

  colourOf(text: string) {
    return this.text(text).evaluate((element) => getComputedStyle(element).color);
  }

  /** The labels that a typed character brings up, once they hold what is awaited. */
  async suggestions(character: string, awaited: string) {
    const labels = this.page.locator('.suggest-widget.visible .monaco-list-row .label-name');
    await this.type(character);
    await labels.getByText(awaited).waitFor();
    return labels.allInnerTexts();
  }

  answerNotification(text: string, button: string) {
    return this.page
      .locator('.notification-toast', { hasText: text })
      .getByRole('button', { name: button, exact: true })
      .click();
  }

  /** Types over a line of the active editor. */
  async replaceLine(start: string, line: string) {
    await this.text(start).click();
    await this.press('End', 'Shift+Home');
    await this.type(line);
    await this.press('Escape');
  }

  async command(title: string) {
    await this.press('F1');
    await this.page.locator('.quick-input-box input').fill(`>${title}`);
    await this.choose(title);
  }

  choose(label: string) {
    return this.page.locator('.quick-input-list').getByText(label, { exact: true }).first().click();
  }

  async answer(placeholder: string, text: string) {
    await this.page.getByPlaceholder(placeholder).fill(text);
    await this.press('Enter');
  }

  /** The text of the hover on a piece of text, once it holds what is awaited. */
  async hover(text: string, awaited: string) {
    const hover = this.page.locator('.monaco-hover:visible', { hasText: awaited });
    await this.#repeatUntilShown(hover, async () => {
      await this.page.mouse.move(0, 0);
      await this.text(text).hover();
    });
    return hover.innerText();
  }

  async quickFix(title: string | RegExp) {
    const fix = this.page.locator('.action-widget').getByText(title);
    await this.#repeatUntilShown(fix, () => this.press('Escape', 'Control+.'));
    await this.screenshot('quick-fix');
    // The menu ignores the pointer until it has moved.
    await fix.hover({ force: true });
    await fix.click();
  }

  /** Only where `MOCHID_SCREENSHOTS` names a folder. */
  async screenshot(name: string) {
    const folder = process.env.MOCHID_SCREENSHOTS;
    if (folder) await this.page.screenshot({ path: join(folder, `${name}.png`), animations: 'disabled' });
  }

  /** VS Code asks once for a hover or a menu, and drops the answer if the text or the view changes meanwhile. */
  async #repeatUntilShown(target, ask: () => Promise<unknown>) {
    for (let attempt = 1; ; attempt++) {
      await ask();
      try {
        return await target.waitFor({ timeout: 3000 * attempt });
      } catch (error) {
        if (attempt === 8) throw error;
      }
    }
  }
}
