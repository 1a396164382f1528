import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { eventually } from '../eventually';
import { hasAttribute, sees, useWorkbench } from './session';

describe('a circuit', () => {
  const session = useWorkbench();
  const part = (id) => session.ui.board.locator(`[data-part=${id}]`);
  const shows = (id, pattern) => hasAttribute(part(id).locator('[role=img]'), 'aria-label', pattern);

  async function run(name) {
    const { ui, page } = session;
    if (await page.locator('.debug-toolbar').isVisible()) await ui.stopDebugging();
    await ui.command('View: Close All Editors');
    await ui.openFile(name);
    await ui.status(/ST62\d\d/).waitFor();
    await ui.startDebugging();
    await ui.toolbar('Continue');
  }

  it('comes up with F5, and a key of the keypad changes the digits', async () => {
    await run('clock.asm');
    await shows('digits', /^1200$/);
    await shows('lcd', /^ST6 CLOCK\nTemp 21C$/);
    await part('keys').locator('[data-key="1"]').click();
    await shows('digits', /^1300$/);
    await sees(session.ui.board.locator('[data-pin=PA4]'), /lcd D4/);
    assert.equal(await session.page.locator('.repl').isVisible(), false, 'An empty console takes room.');
  });

  it('shows the knob at its angle before it is turned', async () => {
    const turned = (knob) => knob.ownerDocument.defaultView.getComputedStyle(knob).transform;
    // 1.1 V of 5 V is 76 degrees left of the middle.
    assert.match(await part('sensor').locator('#rotating').evaluate(turned), /^matrix\(0\.2\d+, -0\.9/);
  });

  it("draws the LCD's text dot by dot", async () => {
    // The S of the first cell has four dots at its top, and none in the corner.
    assert.match(
      await part('lcd').locator('.dots').getAttribute('d'),
      /^(M(1\.2|1\.8|2\.4|3\.0)0 0\.60[^M]+){4}M0\.60 1\.30/,
    );
  });

  it('takes the keyboard, for the keypad and the knob', async () => {
    await part('keys').locator('[data-key="1"] button').press('2');
    await shows('digits', /^1301$/);
    await part('sensor').locator('input').press('End');
    await sees(part('sensor'), /5\.00 V/);
    await shows('lcd', /Temp 93C/);
  });

  it('goes back with the chip', async () => {
    const { ui } = session;
    await ui.toolbar('Pause');
    await ui.toolbar('Reverse');
    await shows('lcd', /^\n$/);
    await sees(part('sensor'), /1\.10 V/);
  });

  it('opens the console once there is something in it', () =>
    session.page.locator('.repl', { hasText: 'start of the recorded history' }).waitFor());

  it('has a terminal whose text stays text, and whose bytes the analyser reads', async () => {
    const { ui, page } = session;
    await run('console.asm');
    const terminal = part('terminal').locator('.terminal');
    await sees(terminal, /Stored: \n> $/);
    await terminal.click();
    await page.keyboard.type('<b>Hi</b>\n', { delay: 20 });
    await sees(terminal, /Stored: <b>Hi<\/b>\n> $/);
    await sees(part('eeprom'), /000 +3C 62 3E 48/);
    await ui.toolbar('Pause');
    await ui.board.locator('#fit').click();
    await hasAttribute(ui.board.locator('#traces'), 'aria-label', /terminal sent: .*eeprom I2C: /);
  });

  it('lights its LED under the strict content security policy', async () => {
    const { ui } = session;
    await run('button.asm');
    const light = part('lamp').locator('.light');
    await sees(part('lamp'), /\b0%/);
    await light.waitFor({ state: 'hidden' });
    await part('button').locator('.key').click();
    await light.waitFor({ state: 'visible' });
    await session.shoot('a lit LED');
    assert.doesNotMatch(await ui.board.locator('meta[http-equiv]').getAttribute('content'), /unsafe/);
    await ui.stopDebugging();
  });

  it('is made by Add Part, with no JSON to write', async () => {
    const { ui, page, folder } = session;
    const input = page.locator('.quick-input-widget input[type=text]');
    const asked = (key) => page.locator('.quick-input-title', { hasText: key }).waitFor();
    await ui.command('View: Close All Editors');
    await ui.openFile('arithmetic.asm');
    await ui.command('ST6: Add Part');
    await ui.pick('keypad');
    for (const [key, text] of [
      ['rows', 'pb0-1'],
      ['columns', 'PB2 PB3'],
      ['keys', '12 34'],
    ]) {
      await asked(`: ${key}`);
      await input.fill(text);
      await input.press('Enter');
    }
    await asked('bounce');
    await ui.pick('None');
    await ui.line('"keypad"').waitFor();
    await ui.command('ST6: Add Part');
    await ui.pick('led', 'An LED');
    await asked('pin');
    await session.shoot('add part');
    await ui.pick('!PA1');
    await asked('color');
    await ui.pick('green');
    await eventually(() =>
      assert.deepEqual(JSON.parse(readFileSync(path.join(folder, 'arithmetic.circuit.json'), 'utf8')).parts, [
        { id: 'keys', type: 'keypad', rows: ['PB0', 'PB1'], columns: ['PB2', 'PB3'], keys: ['12', '34'] },
        { id: 'led', type: 'led', pin: '!PA1', color: 'green' },
      ]),
    );
  });

  it('completes its keys, and marks a pin that the device lacks', async () => {
    const { ui, page } = session;
    await ui.goTo(5, '    { "id": "led", "type": "led", "pin": "!PA'.length + 1);
    await page.keyboard.type('7');
    await page.keyboard.press('Delete');
    await ui.command('View: Focus Problems');
    await sees(page.locator('.markers-panel'), /ST6210 has no pin "PA7"\. There are PA0/);
    await ui.goTo(4, 6);
    await page.keyboard.press('Control+Space');
    await sees(page.locator('.suggest-widget'), /comment/);
  });
});
