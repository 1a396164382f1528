import path from 'node:path';
import type { Page } from 'playwright-core';
import { ROOT } from './project';
import { runScript } from './run-script';
import { showWorkbench } from './workbench/browser';
import { Driver } from './workbench/driver';

const SETTINGS = {
  'workbench.colorTheme': 'Dark Modern',
  'editor.minimap.enabled': false,
  'debug.internalConsoleOptions': 'neverOpen',
  'debug.toolBarLocation': 'docked',
  'breadcrumbs.enabled': false,
};

/** Lets lenses, hovers and the board settle. */
const SETTLE_MS = 1500;

async function save(page: Page, name: string): Promise<void> {
  await page.waitForTimeout(SETTLE_MS);
  await page.screenshot({ path: path.join(ROOT, 'docs/images', `${name}.png`) });
}

async function editing(ui: Driver): Promise<void> {
  await ui.openFile('arithmetic.asm');
  await ui.status('ST6210').waitFor();
  await ui.command('View: Toggle Primary Side Bar Visibility');
  await ui.goTo(47, 10);
  // Lenses that come later would scroll the text, which closes the hover.
  await ui.editor.locator('.codelens-decoration:visible').first().waitFor();
  await ui.page.waitForTimeout(SETTLE_MS);
  await ui.command('Show or Focus Hover');
  await save(ui.page, 'editing');
  if (!(await ui.page.locator('.monaco-hover', { hasText: 'Operation:' }).isVisible()))
    throw new Error('The hover is missing from editing.png.');
  await ui.command('View: Close All Editors');
}

async function debugging(ui: Driver): Promise<void> {
  const { page, board } = ui;
  await ui.openFile('button.asm');
  await ui.startDebugging();
  await ui.closePanes('Watch', 'Breakpoints');
  await ui.command('ST6: Show Board');
  await ui.command('Debug: Continue');
  const button = board.locator('[data-pin=PB0]');
  for (let click = 0; click < 4; click++) {
    await button.click();
    await page.waitForTimeout(250);
  }
  await page.locator('.tab', { hasText: 'button.asm' }).click();
  await ui.goTo(39);
  await page.keyboard.press('F9');
  await button.click();
  await ui.stoppedAt(39);
  await page.mouse.move(0, 0);
  await save(page, 'debugging');
}

runScript(async () => {
  const { page, open, close } = await showWorkbench({ settings: SETTINGS });
  await page.setViewportSize({ width: 1440, height: 740 });
  await open();
  await editing(new Driver(page));
  await debugging(new Driver(page));
  await close();
});
