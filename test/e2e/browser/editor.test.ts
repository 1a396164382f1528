import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { eventually } from '../eventually';
import { sees, useWorkbench } from './session';

describe('the editor, from the installed package', () => {
  const session = useWorkbench({ 'st6.inlayHints.cycles': true });

  it('highlights sums.asm, with lenses, hints and the device', async () => {
    const { ui } = session;
    await ui.openFile('sums.asm');
    await ui.status(/ST6220 · ROM 150\/3884/).waitFor();
    await ui.goTo(36);
    await sees(ui.editor.locator('.codelens-decoration'), /38 bytes · stack 2 · 2,660 cycles/);
    await sees(ui.line('call crc8'), /4 cycles/);
    const colours = await ui
      .line(/crc8\s+ldi\s+drwr/)
      .locator('span span')
      .evaluateAll((spans) => spans.map((span) => getComputedStyle(span).color));
    assert.ok(new Set(colours).size >= 3, String(colours));
  });

  it('hovers an instruction', async () => {
    const { ui, page } = session;
    // A hover closes whenever a lens or a hint moves the text under the pointer.
    await eventually(async () => {
      await page.mouse.move(0, 0);
      await ui
        .line(/add\s+a,crc/)
        .getByText('add')
        .hover();
      await page.locator('.monaco-hover', { hasText: 'ADD' }).waitFor({ timeout: 2000 });
    });
    await sees(page.locator('.monaco-hover'), /ADD: add[^]*This line: 5F 84 at 124h[^]*add a,\(x\)/);
  });

  it('goes to a definition, and times a selection', async () => {
    const { ui, page } = session;
    await ui.goTo(45, 17);
    await page.keyboard.press('F12');
    await ui.status('Ln 52,').waitFor();
    for (let line = 0; line < 8; line++) await page.keyboard.press('Shift+ArrowDown');
    await ui.status('30 cycles · 48.75 µs · 12 bytes').waitFor();
  });

  it('completes a label, shows the jump error, and fixes it', async () => {
    const { ui, page, shoot } = session;
    await ui.goTo(81, 14);
    await page.keyboard.press('Shift+End');
    await page.keyboard.type('mulb', { delay: 80 });
    await sees(page.locator('.suggest-widget .monaco-list-row.focused'), /mulbit/);
    await shoot('completion');
    await page.keyboard.press('Tab');
    await ui.editor.locator('.squiggly-error').waitFor();
    await page.keyboard.press('F8');
    await sees(page.locator('.marker-widget'), /28 bytes back, but jrz reaches -15 to \+16: 13 bytes too far/);
    // VS Code drops the request when its own, for the light bulb, follows the cursor's move a moment later.
    const menu = page.locator('.action-widget').first();
    await eventually(async () => {
      if (!(await menu.isVisible())) await page.keyboard.press('Control+.');
      await menu.waitFor({ timeout: 3000 });
    });
    await sees(menu, /opposite branch over a jp/);
    await shoot('quick fix');
    await page.keyboard.press('Enter');
    await ui.line(/jrnz\s+\$\+3/).waitFor();
    await ui.editor.locator('.squiggly-error').waitFor({ state: 'detached' });
    await ui.command('File: Revert File');
  });

  it('decodes a register value in THERMO.ASM', async () => {
    const { ui, page } = session;
    await ui.openFile('THERMO.ASM');
    await ui.goTo(41, 22);
    await ui.command('Show or Focus Hover');
    await sees(page.locator('.monaco-hover'), /TSCR ← 7Ah[^]*divide by 4/);
  });

  it('starts a new program, and changes its device from the status bar', async () => {
    const { ui, page, folder } = session;
    await ui.command('ST6: New Program');
    await ui.pick('ST6210');
    await page.locator('.quick-input-message', { hasText: 'name of the new file' }).waitFor();
    await page.keyboard.press('Enter');
    await ui.status(/ST6210 · ROM 26\//).click();
    await ui.pick('ST6260');
    await ui.line('st6260').waitFor();
    assert.ok(existsSync(path.join(folder, 'main.asm')));
  });

  it('opens the instruction reference', async () => {
    await session.ui.command('ST6: Open Instruction Reference');
    await sees(session.ui.board.locator('h2'), /Opcode map/);
    await session.shoot('reference');
    await session.page.locator('.tab', { hasText: 'instructions.md' }).click({ button: 'middle' });
  });

  it('offers to give .asm back when it is for another processor', async () => {
    const { ui, page, folder } = session;
    await ui.openFile('x86.asm');
    await page.getByRole('button', { name: 'Give .asm to Another Language' }).click();
    await ui.pick('plaintext');
    await ui.status('Plain Text').waitFor();
    await eventually(() =>
      assert.match(readFileSync(path.join(folder, '.vscode/settings.json'), 'utf8'), /"\*\.asm": "plaintext"/),
    );
  });
});
