import type { FrameLocator, Locator, Page } from 'playwright-core';

const ATTEMPTS = 6;
const REDRAW_MS = 1000;
const BRIEFLY = { timeout: 5000 };

/** The workbench undoes a gesture when it moves the focus or redraws a tree just then. A person would do it again. */
async function insist(gesture: () => Promise<void>): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await gesture();
    } catch (error) {
      if (attempt === ATTEMPTS) throw error;
    }
  }
}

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
  async pick(typed: string, shown = typed, patience: { timeout?: number } = {}): Promise<void> {
    const widget = this.page.locator('.quick-input-widget');
    await widget.locator('input[type=text]').fill(typed, patience);
    await widget.locator('.monaco-list-row', { hasText: shown }).first().click(patience);
  }

  async command(title: string): Promise<void> {
    await this.quickOpen(`>${title}`, title);
  }

  async openFile(name: string): Promise<void> {
    await this.command('Explorer: Focus on Folders View');
    const tab = this.page.locator('.editor-group-container.active .tab.active', { hasText: name });
    const row = this.page.locator('.explorer-folders-view').getByText(name, { exact: true });
    let attempts = 0;
    // Rows move under the pointer while the explorer catches up with the disk.
    await insist(async () => {
      if (await tab.isVisible()) return;
      // The file watcher may have started too late to see a new file.
      if (attempts === 2) {
        await this.command('Refresh Explorer');
        await this.command('Explorer: Focus on Folders View');
      }
      // The list is longer than the window, and only the rows in sight exist.
      if (attempts++ > 0 || !(await row.isVisible())) await this.page.keyboard.press(attempts % 2 ? 'Home' : 'End');
      await row.dblclick(BRIEFLY);
      await tab.waitFor(BRIEFLY);
    });
  }

  async goTo(line: number, column = 1): Promise<void> {
    await this.quickOpen(`:${line}:${column}`, `line ${line}`);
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

  async startDebugging(): Promise<void> {
    await this.page.keyboard.press('F5');
    await this.row(/^CPU/).waitFor();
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

  /** Opens and closes scopes, in this order. The tree is drawn anew a moment after each stop. */
  async setScopes(scopes: Readonly<Record<string, boolean>>): Promise<void> {
    const scope = (name: string, state = ''): Locator =>
      this.page.locator(`.debug-variables .monaco-list-row${state}`, { hasText: new RegExp(`^${name}$`) });
    await insist(async () => {
      for (const [name, open] of Object.entries(scopes))
        if ((await scope(name).getAttribute('aria-expanded', BRIEFLY)) !== String(open))
          await scope(name).click(BRIEFLY);
      await this.page.waitForTimeout(REDRAW_MS);
      for (const [name, open] of Object.entries(scopes)) await scope(name, `[aria-expanded=${open}]`).waitFor(BRIEFLY);
    });
  }

  /** Keys typed into a webview or a terminal do not always reach the workbench, so this uses the mouse. */
  private async quickOpen(typed: string, shown: string): Promise<void> {
    await insist(async () => {
      const input = this.page.locator('.quick-input-widget input[type=text]');
      if (await input.isVisible()) await input.press('Escape', BRIEFLY);
      await this.page.locator('.command-center-quick-pick').click(BRIEFLY);
      await this.pick(typed, shown, BRIEFLY);
    });
  }
}
