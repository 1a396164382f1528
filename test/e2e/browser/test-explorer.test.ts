import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { hasAttribute, sees, useWorkbench } from './session';

/** Holds back each message to the server that has this text, as a slow disk would hold back a save. */
const delaySaving = (page, text) =>
  page.evaluate((text) => {
    const { send } = WebSocket.prototype;
    const queues = new WeakMap();
    WebSocket.prototype.send = function (data) {
      const isSave = new TextDecoder().decode(data).includes(text);
      const turn = Promise.all([queues.get(this), isSave && new Promise((resolve) => setTimeout(resolve, 4000))]);
      queues.set(
        this,
        turn.then(() => send.call(this, data)),
      );
    };
  }, text);

describe('firmware tests', () => {
  const session = useWorkbench();

  it('show as passed and failed in the Test Explorer', async () => {
    const { ui } = session;
    await ui.openFile('checks.asm');
    await ui.editor.locator('.testing-run-glyph').first().waitFor();
    await ui.command('Testing: Focus on Test Explorer View');
    await ui.command('Test: Run All Tests');
    await hasAttribute(ui.row('checks.asm'), 'aria-label', /Failed/);
    await ui.row('checks.asm').locator('.monaco-tl-twistie').click();
    await hasAttribute(ui.row('two is three'), 'aria-label', /Failed/);
    await hasAttribute(ui.row('two is two'), 'aria-label', /Passed/);
    await sees(ui.row('two is two'), /8 cycles/);
    await sees(ui.editor, /a == 3, with a = 02h \(2\)/);
  });

  it('show line and branch coverage', async () => {
    const { ui, page } = session;
    await ui.command('Test: Run All Tests with Coverage');
    await page.locator('.test-coverage-list-item', { hasText: 'checks.asm' }).click();
    await ui.editor.locator('.coverage-deco-gutter.coverage-deco-hit').first().waitFor();
    await ui.editor.locator('.coverage-deco-gutter.coverage-deco-miss').first().waitFor();
  });

  it('can be debugged, and stop at a failed assertion', async () => {
    const { ui, page } = session;
    await ui.goTo(9);
    await ui.command('Test: Debug Test at Cursor');
    await sees(page.locator('.exception-widget'), /Assertion failed: a == 3/);
    await session.shoot('assertion');
    await ui.toolbar('Continue');
    await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  });

  it('include scenarios, whose failure shows what the display held', async () => {
    const { ui, folder } = session;
    await ui.openFile('clock.asm');
    await ui.command('Testing: Focus on Test Explorer View');
    await ui.command('Test: Run Tests in Current File');
    await hasAttribute(ui.row('clock.asm'), 'aria-label', /Passed/);
    const file = path.join(folder, 'clock.stimulus.json');
    writeFileSync(file, readFileSync(file, 'utf8').replace('Temp 21C', 'Temp 22C'));
    await ui.command('Test: Run Tests in Current File');
    await hasAttribute(ui.row('clock.asm'), 'aria-label', /Failed/);
    await ui.openFile('clock.stimulus.json');
    await sees(session.page.locator('.editor-group-container.active'), /Temp 21C != ST6 CLOCK Temp 22C/);
  });

  it('run from the margin as they were typed, with no need to save', async () => {
    const { ui, page, folder } = session;
    writeFileSync(path.join(folder, 'a-typed.asm'), '\t.vers "st6210"\n\t.org 880h\n');
    await ui.command('View: Close All Editors');
    await ui.openFile('a-typed.asm');
    await ui.goTo(3);
    await page.keyboard.insertText('; @test just typed\ntyped\tclr a ; @assert a == 0\n\tret ; done');
    await ui.editor.locator('.testing-run-glyph').waitFor();
    await delaySaving(page, '; @test just typed');
    await ui.editor.locator('.testing-run-glyph').click();
    await ui.editor.locator('.testing-run-glyph.codicon-testing-passed-icon').waitFor();
  });
});
