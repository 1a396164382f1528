import type { FrameLocator, Locator, Page } from 'playwright-core';

/** Works the workbench with mouse and keys, as a person would. */
export class Driver {
  constructor(readonly page: Page) {}

  get editor(): Locator {
    return this.page.locator('.editor-group-container.active .editor-instance > .monaco-editor').first();
  }

  get board(): FrameLocator {
    return this.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  }

  /** Types into the quick input, and takes the row that shows `shown`. */
  async pick(typed: string, shown = typed): Promise<void> {
    const widget = this.page.locator('.quick-input-widget');
    await widget.locator('input[type=text]').fill(typed);
    await widget.locator('.monaco-list-row', { hasText: shown }).first().click();
  }

  async command(title: string): Promise<void> {
    await this.openQuickInput();
    await this.pick(`>${title}`, title);
  }

  async openFile(name: string): Promise<void> {
    await this.command('Explorer: Focus on Folders View');
    const tab = this.page.locator('.editor-group-container.active .tab.active', { hasText: name });
    // Rows move under the pointer while the explorer catches up with the disk.
    for (let attempt = 0; attempt < 3 && !(await tab.isVisible()); attempt++) {
      await this.page.locator('.explorer-folders-view').getByText(name, { exact: true }).dblclick();
      await tab.waitFor({ timeout: 3000 }).catch(() => undefined);
    }
    await tab.waitFor();
  }

  async goTo(line: number, column = 1): Promise<void> {
    await this.openQuickInput();
    await this.pick(`:${line}:${column}`, `line ${line}`);
    await this.status(`Ln ${line},`).waitFor();
  }

  line(text: string | RegExp): Locator {
    return this.editor.locator('.view-line', { hasText: text }).first();
  }

  status(text: string | RegExp): Locator {
    return this.page.locator('.statusbar-item', { hasText: text }).first();
  }

  /** A row of a tree or list in the side bar. */
  row(text: string | RegExp): Locator {
    return this.page.locator('.part.sidebar .monaco-list-row', { hasText: text }).first();
  }

  async toolbar(label: string): Promise<void> {
    await this.page.locator(`.debug-toolbar [aria-label^="${label}"]:not(.disabled)`).first().click();
  }

  /** The Run view must be open first, or its first scope may stay closed. */
  async startDebugging(): Promise<void> {
    await this.command('View: Show Run and Debug');
    await this.editor.click({ position: { x: 400, y: 5 } });
    await this.page.keyboard.press('F5');
    await this.row(/^Registers/).waitFor();
  }

  async stoppedAt(line: number): Promise<void> {
    await this.page
      .locator('.debug-call-stack .stack-frame .line-number', { hasText: new RegExp(`^${line}:`) })
      .first()
      .waitFor();
  }

  async stopDebugging(): Promise<void> {
    await this.toolbar('Stop');
    await this.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  }

  /** Makes room in the side bar. */
  async closePanes(...titles: string[]): Promise<void> {
    for (const title of titles)
      await this.page
        .locator('.part.sidebar .pane-header.expanded', { hasText: title })
        .click({ position: { x: 40, y: 10 } });
  }

  async setScope(name: string, open: boolean): Promise<void> {
    const row = this.row(new RegExp(`^${name}$`));
    if ((await row.getAttribute('aria-expanded')) !== String(open)) await row.click();
  }

  /** Keys typed into a webview or a terminal do not always reach the workbench. */
  private async openQuickInput(): Promise<void> {
    await this.page.locator('.command-center-quick-pick').click();
    await this.page.locator('.quick-input-widget input[type=text]').waitFor();
  }
}
