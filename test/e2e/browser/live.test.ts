import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import path from 'node:path';
import { eventually } from '../eventually';
import { hasAttribute, sees, shootInEachTheme, useWorkbench } from './session';

describe('a machine, live', () => {
  const session = useWorkbench();
  const onBoard = (selector) => session.ui.board.locator(selector);
  const value = (expression) => onBoard(`[data-value="${expression}"] .reading`);
  const decimalOf = async (expression) => Number(/\((\d+)\)/.exec(await value(expression).innerText())[1]);

  async function start(name) {
    const { ui } = session;
    await ui.command('View: Close All Editors');
    await ui.openFile(name);
    await ui.status(/ST62\d\d/).waitFor();
    await ui.startDebugging();
  }

  it('takes a value from the Variables view, and one that is typed', async () => {
    const { ui, page } = session;
    await start('motor.asm');
    await ui.closePanes('Watch', 'Breakpoints', 'Call Stack');
    await ui.setScopes({ CPU: false, Variables: true });
    await page.locator('.debug-variables .monaco-list-row', { hasText: /^target/ }).click({ button: 'right' });
    await page.locator('.monaco-menu .action-label', { hasText: 'Add Value to Board' }).click({ delay: 200 });
    await sees(value('target'), /never written/);
    for (const expression of ['speed', '<b>sped']) {
      await onBoard('#new-value').fill(expression);
      await onBoard('#new-value').press('Enter');
    }
    await sees(onBoard('#values .error b'), /^<b>sped$/);
    await session.shoot('live value with an error');
    await onBoard('#values .error button').press('Enter');
    await sees(onBoard('#values b'), /^target\nspeed$/);
  });

  it('shows the speed settle while the program runs, and plots it', async () => {
    const { ui } = session;
    await ui.toolbar('Continue');
    await onBoard('[data-part=run] .key').click({ modifiers: ['Control'] });
    await eventually(async () => assert.ok((await decimalOf('speed')) >= 99));
    await sees(onBoard('#status'), /Running/);
    await sees(onBoard('[data-part=motor] .reading'), /1\.[23]\d* kHz/);
    await onBoard('#fit').click();
    await hasAttribute(
      onBoard('#traces'),
      'aria-label',
      /speed from 0 to \d\d+\. motor from 0 to 1[\d.]+ Hz\. PB4 from/,
    );
  });

  it('travels to a moment of the plot with a double click', async () => {
    const { ui, page } = session;
    await ui.toolbar('Pause');
    await sees(onBoard('#status'), /Stopped/);
    await onBoard('#show-analyser').click();
    const secondsNow = async () => Number(/Stopped · ([\d.]+) s/.exec(await onBoard('#status').innerText())[1]);
    const [end, settled] = [await secondsNow(), await decimalOf('speed')];
    await session.shoot('live before travel');
    // The names take 140 pixels, and the margin 6.
    const { width } = await onBoard('#traces').boundingBox();
    await onBoard('#traces').dblclick({ position: { x: 140 + (width - 146) / 2, y: 80 } });
    await eventually(async () => assert.ok(Math.abs((await secondsNow()) / end - 0.5) < 0.01));
    const then = await decimalOf('speed');
    assert.ok(then < settled);
    await sees(page.locator('.debug-variables .monaco-list-row', { hasText: /^speed/ }), new RegExp(`\\(${then}\\)`));
    await page.locator('.pane-header', { hasText: 'Call Stack' }).click({ position: { x: 40, y: 10 } });
    // A folded pane keeps an old label, and the pointer hides it.
    await page.mouse.move(0, 0);
    await sees(page.locator('.call-stack-state-message:visible'), /Paused at a moment of the analyser/i);
  });

  it('travels with the keyboard too, and looks right in every kind of theme', async () => {
    const { ui } = session;
    await ui.toolbar('Continue');
    await eventually(async () => assert.ok((await decimalOf('speed')) >= 99));
    await ui.toolbar('Pause');
    await onBoard('#fit').click();
    await onBoard('#pins-section summary').click();
    await onBoard('#show-parts').click();
    await shootInEachTheme(session, 'live');
    for (const key of ['Escape', 'Enter', 'g']) await onBoard('#traces').press(key);
    await sees(onBoard('#status'), /Stopped · [\d.]+ [µm]s/);
  });

  it('loses its RAM while Power is held', async () => {
    await session.ui.toolbar('Continue');
    await onBoard('#power').hover();
    await session.page.mouse.down();
    await sees(onBoard('#status'), /power off/);
    await sees(value('target'), /never written/);
    await session.page.mouse.up();
    await sees(value('target'), /\(10[123]\)/);
  });

  it('remembers the choices of each program, and has each section a click away', async () => {
    const { ui } = session;
    await ui.stopDebugging();
    await start('clock.asm');
    await sees(onBoard('#title'), /clock/);
    assert.equal(await onBoard('#values li').count(), 0);
    await session.shoot('a large board');
    for (const [section, content] of [
      ['analyser', '#traces'],
      ['pins', '[data-pin=PA0]'],
      ['parts', '[data-part=digits]'],
    ]) {
      await onBoard(`#show-${section}`).press('Enter');
      const isInSight = (element) => {
        const { left, top } = element.getBoundingClientRect();
        return element.contains(element.ownerDocument.elementFromPoint(left + 20, top + 20));
      };
      await eventually(async () => assert.ok(await onBoard(content).evaluate(isInSight), section));
      await session.shoot(`a large board at its ${section}`);
    }
    await ui.stopDebugging();
    await session.open();
    await start('motor.asm');
    await sees(onBoard('#values b'), /^target\nspeed$/);
    await onBoard('#ports').waitFor({ state: 'hidden' });
    await ui.stopDebugging();
  });

  it('has a triac, a lag and a file to load in Add Part', async () => {
    const { ui, page, folder } = session;
    await ui.command('View: Close All Editors');
    await ui.openFile('arithmetic.asm');
    for (const [type, answers] of Object.entries({
      triac: { gate: '!PA2', zeroCross: 'PB0', frequency: '60Hz' },
      lag: { input: 'triac.On', pin: 'PA0', time: '100ms', volts: 'None', frequency: '0 to 1kHz' },
    })) {
      await ui.command('ST6: Add Part');
      await ui.pick(type);
      for (const [key, answer] of Object.entries(answers)) {
        await page.locator('.quick-input-title', { hasText: `: ${key}` }).waitFor();
        await ui.pick(answer);
      }
      await ui.line(`"${type}"`).waitFor();
    }
    await ui.command('ST6: Add Part');
    await ui.pick('i2c-eeprom');
    for (const [key, answer] of Object.entries({ scl: 'PB1', sda: 'PB2', size: '8192', load: 'Choose a file' })) {
      await page.locator('.quick-input-title', { hasText: `: ${key}` }).waitFor();
      await ui.pick(answer);
    }
    await page.locator('.quick-input-widget .monaco-list-row', { hasText: 'arithmetic.asm' }).click();
    await eventually(() =>
      assert.deepEqual(JSON.parse(readFileSync(path.join(folder, 'arithmetic.circuit.json'), 'utf8')).parts, [
        { id: 'triac', type: 'triac', gate: '!PA2', zeroCross: 'PB0', frequency: '60Hz' },
        { id: 'lag', type: 'lag', input: 'triac.On', pin: 'PA0', time: '100ms', frequency: [0, '1kHz'] },
        { id: 'eeprom', type: 'i2c-eeprom', scl: 'PB1', sda: 'PB2', size: 8192, load: 'arithmetic.asm' },
      ]),
    );
  });
});
