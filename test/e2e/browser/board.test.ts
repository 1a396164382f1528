import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { eventually } from '../eventually';
import { hasAttribute, sees, shootInEachTheme, useWorkbench } from './session';

const TWO_CHANNELS = `        .vers "st6210"
        .org 880h
reset   ldi drb,3
main    ldi orb,1
        call pause
        ldi orb,2
        call pause
        jp main
pause   dec x
        jrnz pause
        dec y
        jrnz pause
        ret
        .org 0ffeh
        jp reset
`;

describe('the board', () => {
  const session = useWorkbench();
  const pin = (name) => session.ui.board.locator(`[data-pin=${name}]`);
  const traces = () => session.ui.board.locator('#traces');

  it('a click on the pin of the button example changes the LED and the trace', async () => {
    const { ui } = session;
    await ui.openFile('button.asm');
    // Until VS Code has read its extensions, F5 only opens the Run view.
    await ui.status(/ST62/).waitFor();
    await ui.startDebugging();
    await ui.toolbar('Show Board');
    await ui.toolbar('Continue');
    await hasAttribute(pin('PA0'), 'data-kind', /output/);
    await hasAttribute(pin('PA0'), 'data-level', /0/);
    await hasAttribute(traces(), 'aria-label', /PB0: 0/);
    await pin('PB0').click();
    await hasAttribute(pin('PA0'), 'data-level', /1/);
    // The run goes on after Fit, and its first microseconds must stay in view.
    await ui.board.locator('#fit').click();
    await ui.toolbar('Pause');
    await sees(ui.board.locator('#status'), /Stopped/);
    await hasAttribute(traces(), 'aria-label', /PA0: [23], PB0: 1, .*INT2: \d/);
  });

  it('measures the debounce time with two cursors', async () => {
    const { ui } = session;
    await traces().press('Enter');
    await eventually(async () => {
      await traces().press('Enter');
      assert.match(await ui.board.locator('#measure').innerText(), /A to B: (19\.9\d|20(\.0\d)?) ms/);
    });
  });

  it('saves what was done as a stimulus file', async () => {
    const { ui, page, folder } = session;
    await ui.board.locator('#save-stimulus').click();
    const input = page.locator('.quick-input-widget input[type=text]');
    // The dialog shows before it has read the folder, and then puts its proposal over whatever was typed.
    await eventually(async () => assert.equal(await input.inputValue(), path.join(folder, 'button.stimulus.json')));
    await page.locator('.quick-input-widget .monaco-list-row').first().waitFor();
    await input.fill(path.join(folder, 'mine.stimulus.json'));
    await page.keyboard.press('Enter');
    await eventually(() =>
      assert.match(readFileSync(path.join(folder, 'mine.stimulus.json'), 'utf8'), /"pin": "PB0", "level": 0/),
    );
  });

  it('rewinds with the debugger, and takes the keyboard and RESET', async () => {
    const { ui } = session;
    await ui.toolbar('Reverse');
    await sees(ui.board.locator('#status'), /Stopped · 0 s/);
    await hasAttribute(pin('PA0'), 'data-kind', /input/);
    await pin('PA1').locator('button').press('0');
    await hasAttribute(pin('PA1'), 'data-level', /0/);
    await ui.toolbar('Continue');
    await sees(ui.board.locator('#status'), /Running/);
    await ui.board.locator('#RESET').click({ delay: 100 });
    await hasAttribute(traces(), 'aria-label', /RESET: 2/);
    await ui.stopDebugging();
    await sees(ui.board.locator('#idle:visible'), /Start an ST6 program/);
  });

  it('the slider of the dimmer sets the duty of its LED, in every kind of theme', async () => {
    const { ui, page } = session;
    await page.locator('.tab', { hasText: 'button.asm' }).click();
    await ui.openFile('dimmer.asm');
    await ui.startDebugging();
    await ui.toolbar('Continue');
    await pin('PA0').locator('input').fill('3.75');
    await sees(pin('PB7').locator('.lamp'), /^75%$/);
    for (let turn = 0; turn < 9; turn++) await ui.board.locator('#zoom-in').click();
    await shootInEachTheme(session, 'board');
  });

  it('keeps the sliders in their places while a program takes turns with two analog pins', async () => {
    const { ui, page, folder } = session;
    writeFileSync(path.join(folder, 'a-turns.asm'), TWO_CHANNELS);
    await ui.stopDebugging();
    await page.locator('.tab', { hasText: 'dimmer.asm' }).click();
    await ui.openFile('a-turns.asm');
    await ui.startDebugging();
    await ui.toolbar('Continue');
    await pin('PB0').locator('input').fill('1.5');
    await pin('PB1').locator('input').fill('4');
    const layouts = new Set();
    for (const kind of [/analog/, /input/, /analog/]) {
      await hasAttribute(pin('PB0'), 'data-kind', kind);
      const sliders = ['PB0', 'PB1'].map((name) => pin(name).locator('input'));
      layouts.add(
        JSON.stringify(await Promise.all(sliders.flatMap((slider) => [slider.boundingBox(), slider.inputValue()]))),
      );
    }
    assert.equal(layouts.size, 1);
    assert.match([...layouts][0], /"1\.5".*"4"/);
  });
});
