import assert from 'node:assert/strict';
import path from 'node:path';
import { ROOT } from '../../../scripts/project';
import { showWorkbench } from '../../../scripts/workbench/browser';
import { Driver } from '../../../scripts/workbench/driver';
import { eventually, PATIENCE_MS } from '../eventually';

/** A workbench for one `describe`, on the sample folder or on one file of it. Each test leaves a screenshot in out/screenshots. */
export function useWorkbench(settings = {}, onlyFile = undefined) {
  const session = {};
  before(async () => {
    Object.assign(session, await showWorkbench({ settings }));
    session.ui = new Driver(session.page);
    session.shoot = (name) =>
      session.page.screenshot({ path: path.join(ROOT, 'out/screenshots', `${name.replace(/\W+/g, '-')}.png`) });
    const { page, workbench, folder } = session;
    await (onlyFile
      ? page.goto(workbench.url(undefined, [['openFile', workbench.remote(path.join(folder, onlyFile))]]))
      : session.open());
    await page.locator(onlyFile ? '.view-lines' : '.explorer-folders-view').waitFor({ timeout: 90_000 });
    session.page.setDefaultTimeout(PATIENCE_MS);
  });
  afterEach(async function () {
    await session.shoot(this.currentTest.title);
    // Whatever a failed test left open must not fail the next.
    if (this.currentTest.state === 'failed') await session.page.keyboard.press('Escape');
  });
  after(() => session.close?.());
  return session;
}

export const sees = (locator, pattern) =>
  eventually(async () => assert.match((await locator.allInnerTexts()).join('\n').replaceAll('\u00a0', ' '), pattern));
export const hasAttribute = (locator, name, pattern) =>
  eventually(async () => assert.match(await locator.getAttribute(name), pattern));

/** With the board open. */
export async function shootInEachTheme({ ui, shoot }, name) {
  for (const [theme, kind] of [
    ['Dark Modern', 'vscode-dark'],
    ['Dark High Contrast', 'vscode-high-contrast'],
    ['Light Modern', 'vscode-light'],
  ]) {
    await ui.command('Preferences: Color Theme');
    await ui.pick(theme);
    await hasAttribute(ui.board.locator('body'), 'data-vscode-theme-kind', new RegExp(`^${kind}$`));
    await shoot(`${name} ${theme}`);
  }
}
