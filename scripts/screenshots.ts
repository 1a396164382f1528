import { execFileSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Page } from 'playwright-core';
import { ROOT } from './project';
import { runScript } from './run-script';
import { showWorkbench } from './workbench/browser';
import { Driver } from './workbench/driver';

const SETTINGS = {
  'workbench.colorTheme': 'Dark Modern',
  'editor.minimap.enabled': false,
  'debug.toolBarLocation': 'docked',
  'breadcrumbs.enabled': false,
  'editor.stickyScroll.enabled': false,
};

/** Lets lenses, hovers and the board settle. */
const SETTLE_MS = 1500;

const MOTOR_SETTLES_MS = 7000;

const SEARCH_MS = 300_000;

/** In clock.asm, just after key 2 has added a minute. */
const MINUTES_LINE = 89;

const IMAGES = path.join(ROOT, 'docs/images');
const imagePath = (name: string): string => path.join(IMAGES, `${name}.png`);

async function save(page: Page, name: string): Promise<void> {
  await page.waitForTimeout(SETTLE_MS);
  await page.screenshot({ path: imagePath(name) });
}

function checkAllRenewed(since: number): void {
  const stale = readdirSync(IMAGES).filter((name) => statSync(path.join(IMAGES, name)).mtimeMs < since);
  if (stale.length > 0) throw new Error(`Nothing here takes ${stale.join(', ')}.`);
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

async function flowChart(ui: Driver, folder: string): Promise<void> {
  const { page, board: chart } = ui;
  execFileSync(process.execPath, [path.join(ROOT, 'dist/cli.js'), 'build', 'clock.asm'], { cwd: folder });
  await ui.openFile('clock.hex');
  await ui.command('ST6: Show Flow Chart');
  await ui.pick('ST6225');
  await ui.command('View: Toggle Primary Side Bar Visibility');
  await chart.locator('text.name').getByText('delay_').first().dblclick();
  await chart.locator('#title', { hasText: 'delay_' }).waitFor();
  await chart.locator('.box text').first().click();
  await page.mouse.move(0, 0);
  await save(page, 'flow-chart');
  await ui.command('View: Focus First Editor Group');
  await ui.command('View: Revert and Close Editor');
  await ui.command('View: Close All Editors');
}

async function debugging(ui: Driver): Promise<void> {
  const { page, board } = ui;
  await ui.openFile('clock.asm');
  await ui.status('ST6225').waitFor();
  await ui.startDebugging();
  await ui.closePanes('Watch', 'Breakpoints');
  await ui.command('Debug: Continue');
  await board.locator('.lcd[aria-label*="Temp 21C"]').waitFor();
  await board.locator('[data-key="1"]').click();
  await board.locator('wokwi-7segment[aria-label="1300"]').waitFor();
  await board.locator('#parts').screenshot({ path: imagePath('parts') });
  await page.locator('.tab', { hasText: 'clock.asm' }).click();
  await ui.goTo(MINUTES_LINE);
  await page.keyboard.press('F9');
  await board.locator('[data-key="2"]').click();
  await ui.stoppedAt(MINUTES_LINE);
  await ui.closePanes('Call Stack');
  await page.locator('.debug-variables .monaco-list-row', { hasText: /^Variables$/ }).click();
  await page.mouse.move(0, 0);
  await save(page, 'debugging');
}

async function live(ui: Driver): Promise<void> {
  const { page, board } = ui;
  await ui.command('Debug: Stop');
  await ui.command('View: Close All Editors');
  await ui.openFile('motor.asm');
  await ui.status('ST6210').waitFor();
  await ui.startDebugging();
  for (const expression of ['speed', 'delay']) {
    await board.locator('#new-value').fill(expression);
    await board.locator('#new-value').press('Enter');
  }
  await board.locator('#pins-section summary').click();
  await board.locator('#fit').click();
  await ui.command('Debug: Continue');
  await board.locator('[data-part=run] .key').click({ modifiers: ['Control'] });
  await page.waitForTimeout(MOTOR_SETTLES_MS);
  await board.locator('[data-part=motor] input').last().fill('2200');
  await page.keyboard.press('Enter');
  await page.waitForTimeout(MOTOR_SETTLES_MS);
  await page.locator('iframe.webview.ready').screenshot({ path: imagePath('live') });
}

async function exploring(ui: Driver): Promise<void> {
  const { page } = ui;
  await ui.command('Debug: Stop');
  await ui.command('View: Close All Editors');
  await ui.openFile('heater.asm');
  await ui.status('ST6210').waitFor();
  await ui.command('ST6: Find Failing Inputs');
  const toast = page.locator('.notification-toast', { hasText: '1 finding' });
  await toast.getByRole('button', { name: 'Debug' }).click({ timeout: SEARCH_MS });
  await page.locator('.exception-widget').waitFor();
  await ui.command('View: Toggle Primary Side Bar Visibility');
  await page.mouse.move(0, 0);
  await save(page, 'exploring');
}

runScript(async () => {
  const started = Date.now();
  const { page, folder, open, close } = await showWorkbench({ settings: SETTINGS });
  await page.setViewportSize({ width: 1440, height: 740 });
  await open();
  await editing(new Driver(page));
  await flowChart(new Driver(page), folder);
  await debugging(new Driver(page));
  await page.setViewportSize({ width: 1700, height: 900 });
  await live(new Driver(page));
  await page.setViewportSize({ width: 1600, height: 700 });
  await exploring(new Driver(page));
  await close();
  checkAllRenewed(started);
});
