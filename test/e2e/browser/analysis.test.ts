import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../../scripts/project';
import { firmwareText } from '../../support/firmware';
import { eventually } from '../eventually';
import { sees, useWorkbench } from './session';

const CLOCK = readFileSync(path.join(ROOT, 'test/fixtures/firmware/clock.asm'), 'utf8');

describe('the analysis, with nothing arranged', () => {
  const session = useWorkbench();

  async function hover(line, word, expected) {
    const { ui, page } = session;
    await eventually(async () => {
      await page.mouse.move(0, 0);
      await ui.line(line).getByText(word, { exact: true }).first().hover();
      await page.locator('.monaco-hover', { hasText: expected }).waitFor({ timeout: 2000 });
    });
  }

  async function offers(fix) {
    const { page } = session;
    const menu = page.locator('.action-widget').first();
    await eventually(async () => {
      if (!(await menu.isVisible())) await page.keyboard.press('Control+.');
      await menu.waitFor({ timeout: 3000 });
    });
    await sees(menu, fix);
  }

  it('times the delay of blink.asm, and proves its watchdog', async () => {
    const { ui } = session;
    await ui.openFile('blink.asm');
    await ui.goTo(22);
    await sees(ui.editor.locator('.codelens-decoration'), /watchdog proved[^]*310,006 cycles/);
    await sees(ui.line(/call\s+pause/), /takes 310,006 cycles/);
  });

  it('says what a routine takes and changes', () => hover(/call\s+pause/, 'pause', /Changes\s+X, Y, WDGR, Z/));

  it('gives the value of an operand', () => hover(/ld\s+dra,a/, 'dra', /becomes 00h-01h/));

  it('warns of a handler that loses A, and mends it', async () => {
    const { ui, page, folder, shoot } = session;
    writeFileSync(path.join(folder, 'forgetful.asm'), CLOCK.replace('        ld a,save_a\nunused', 'unused'));
    await ui.openFile('forgetful.asm');
    await ui.goTo(243);
    await ui.editor.locator('.squiggly-warning').waitFor();
    await page.keyboard.press('F8');
    await sees(page.locator('.marker-widget'), /changes A and does not restore it[^]*it is still needed here/);
    await offers(/Restore A before reti/);
    await shoot('handler-clobber');
    await page.keyboard.press('Enter');
    await ui.editor.locator('.squiggly-warning').waitFor({ state: 'detached' });
  });

  it('asks how often a pin interrupts, and then proves the watchdog and says on what trust', async () => {
    const { ui, page, folder, shoot } = session;
    const text = firmwareText('triac.asm').replace(/^zc_int.*/m, '$& ; @every 10ms');
    const lineOf = (label) => text.split('\n').findIndex((line) => line.startsWith(label)) + 1;
    writeFileSync(path.join(folder, 'triac.asm'), text);
    await ui.openFile('triac.asm');
    await ui.goTo(lineOf('reset'));
    await sees(ui.editor.locator('.codelens-decoration'), /watchdog not proved \(line 296: the handler ta_int/);
    await ui.goTo(lineOf('ta_int'));
    await offers(/Say with @every/);
    await shoot('every-fix');
    await page.keyboard.press('Enter');
    await sees(ui.line(/ta_int\s+inc/), /@every \?/);
    await page.keyboard.press('End');
    await page.keyboard.press('Backspace');
    await page.keyboard.type('250us');
    await ui.goTo(lineOf('reset'));
    await sees(ui.editor.locator('.codelens-decoration'), /watchdog proved/);
    await hover(/^reset/, 'reset', /Assumes[^]*every 250 µs/);
    await shoot('assumptions');
  });
});
