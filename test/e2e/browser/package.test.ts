import assert from 'node:assert/strict';
import { eventually } from '../eventually';
import { sees, useWorkbench } from './session';

describe('the installed package', () => {
  const session = useWorkbench();
  const shown = (selector) => session.ui.board.locator(selector);

  async function openPage(title) {
    await session.ui.command('View: Close All Editors');
    await session.ui.command('ST6: Open Documentation');
    await session.ui.pick(title);
    await sees(shown('h1'), new RegExp(title));
  }

  it('has a page for its users', async () => {
    const { ui, page } = session;
    await ui.command('Extensions: Show Installed Extensions');
    await ui.row('ST6 Assembly').click();
    await sees(page.locator('.extension-editor .header'), /ST6 Assembly/);
    await sees(shown('body'), /Edit\.[^]*Debug\.[^]*Check\.[^]*Repair\.[^]*Find failing inputs\./);
  });

  it('opens the documentation from a command, with its pictures', async () => {
    await openPage('From a dump to a patched chip');
    const picture = shown('img').first();
    await eventually(async () => assert.ok((await picture.evaluate((image) => image.naturalWidth)) > 1000));
    await picture.scrollIntoViewIfNeeded();
  });

  it('follows the links of the documentation to a page and to an example', async () => {
    await openPage('From an empty file');
    await shown('a').getByText('command line').first().click();
    await sees(shown('h1'), /The command line/);
    await openPage('From an empty file');
    await shown('a').getByText('button.asm').click();
    await session.ui.status(/ST62\d\d/).waitFor();
  });
});
