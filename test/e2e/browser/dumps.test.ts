import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { readIntelHex } from '../../../core/image/intel-hex';
import { FORMATS } from '../../support/dumps';
import { longRoutine } from '../../support/long-routine';
import { eventually } from '../eventually';
import { sees, useWorkbench } from './session';

describe('a dump', () => {
  const session = useWorkbench();
  const at = (name) => path.join(session.folder, name);
  const chart = (selector) => session.ui.board.locator(selector);
  const inExplorer = (name) => session.page.locator('.explorer-folders-view').getByText(name, { exact: true });
  const fromMenu = (name, command) =>
    eventually(async () => {
      // A menu that opened before the extension was known lacks its commands, and covers the file.
      if (await session.page.getByRole('menuitem', { name: 'Copy Path' }).isVisible())
        await session.page.keyboard.press('Escape');
      await inExplorer(name).click({ button: 'right' });
      await session.page.getByRole('menuitem', { name: command }).hover({ timeout: 3000 });
      await session.page.keyboard.press('Enter');
    });

  before(async () => {
    const { bytes } = readIntelHex(readFileSync(at('THERMO.HEX'), 'utf8'));
    writeFileSync(at('a-chip.txt'), FORMATS.log(bytes.subarray(0x80, 0x1000), 0x80));
    writeFileSync(
      at('a-patch.asm'),
      readFileSync(at('THERMO.ASM'), 'latin1').replace(/^(\s+)reti/im, '$1nop\r\n$&'),
      'latin1',
    );
    writeFileSync(at('a-read.bin'), bytes.subarray(0, 0x1000).with(0x885, bytes[0x885] ^ 4));
    writeFileSync(at('a-maze.asm'), longRoutine());
    await session.open();
    await inExplorer('a-maze.asm').waitFor({ timeout: 90_000 });
  });

  it("is drawn from a reader's log, with the devices that fit offered first", async () => {
    const { ui, page } = session;
    await fromMenu('a-chip.txt', 'Show Flow Chart');
    await sees(
      page.locator('.quick-input-widget .monaco-list-row').first(),
      /ST62(01|10)[^]*fit this image|fit this image[^]*ST62(01|10)/,
    );
    await ui.pick('ST6210');
    await sees(ui.editor.locator('.view-line'), /The hardware, at 8 MHz/);
    await chart('text.name').getByText('on_timer').waitFor();
  });

  it('opens a routine, and a click goes to its line', async () => {
    const { ui } = session;
    await chart('text.name').getByText('reset').dblclick();
    await sees(chart('#title'), /^reset$/);
    await chart('text').getByText('reti').click();
    await ui.line(/reti/).waitFor();
  });

  it('saves the chart as SVG', async () => {
    const { page } = session;
    await chart('#save').click();
    const input = page.locator('.quick-input-widget input[type=text]');
    await eventually(async () => assert.equal(await input.inputValue(), at('reset.svg')));
    await page.locator('.quick-input-widget .monaco-list-row').first().waitFor();
    await page.keyboard.press('Enter');
    await eventually(() => assert.match(readFileSync(at('reset.svg'), 'utf8'), /^<svg[^]*>reti</));
  });

  it('draws a routine of 300 blocks at the cursor, large enough to read', async () => {
    const { ui } = session;
    await ui.command('View: Focus First Editor Group');
    await ui.openFile('a-maze.asm');
    await ui.goTo(257);
    await ui.command('ST6: Show Flow Chart');
    await sees(chart('#title'), /^maze$/);
    assert.ok((await chart('.box').count()) > 300);
    const here = chart('.box.current text').getByText('jrnz next50');
    assert.ok((await here.boundingBox()).height >= 9);
    await here.click();
    await ui.status('Ln 258,').waitFor();
  });

  it('fits a dark theme, and one of high contrast', async () => {
    const { ui } = session;
    const brightness = (selector) =>
      chart(selector)
        .first()
        .evaluate((node) => Number(/\d+/.exec(getComputedStyle(node).fill)[0]));
    for (const theme of ['Dark Modern', 'Light High Contrast', 'Dark High Contrast']) {
      await ui.command('Preferences: Color Theme');
      await ui.pick(theme);
      const sign = theme.startsWith('Dark') ? 1 : -1;
      await eventually(async () =>
        assert.ok(sign * ((await brightness('.box text:not(.name)')) - (await brightness('.box rect'))) > 150),
      );
      await session.shoot(`flow chart in ${theme}`);
    }
  });

  it('is inspected with a second read, which differs', async () => {
    const { page, ui } = session;
    await inExplorer('a-chip.txt').click();
    await inExplorer('a-read.bin').click({ modifiers: ['Control'] });
    await fromMenu('a-read.bin', 'Inspect as ST6 Dump');
    await sees(page.locator('.editor-instance .view-lines'), /The\sreads\sdisagree\son\s1\sbyte/);
    await session.shoot('inspected reads');
    await ui.command('View: Close Editor');
  });

  it('is compared with a source in the diff view', async () => {
    const { page } = session;
    await inExplorer('a-chip.txt').click();
    await inExplorer('a-patch.asm').click({ modifiers: ['Control'] });
    await fromMenu('a-patch.asm', 'Compare as ST6 Programs');
    await sees(
      page.locator('.notification-toast'),
      /a-chip.txt \(checksum \w{4}h\) and a-patch.asm \(checksum \w{4}h\) have 1 difference/,
    );
    await eventually(async () => assert.equal(await page.locator('.monaco-diff-editor .line-insert').count(), 1));
    assert.equal(await page.locator('.monaco-diff-editor .line-delete').count(), 0);
  });
});
