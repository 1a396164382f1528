import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../../scripts/project';
import { hasAttribute, sees, useWorkbench } from './session';

const LINK_AS_NAME = 'a[x](command:st6.newProgram).asm';

describe('finding failing inputs', () => {
  const session = useWorkbench({ 'st6.explore.time': '2min', 'editor.minimap.enabled': false });
  const at = (name) => path.join(session.folder, name);
  const read = (name) => readFileSync(at(name), 'utf8');
  const lineOf = (text, name = 'heater.asm') =>
    read(name)
      .split('\n')
      .findIndex((line) => line.includes(text)) + 1;
  const toasts = () => session.page.locator('.notification-toast');
  const button = (name) => toasts().getByRole('button', { name, exact: true });
  const lenses = () => session.ui.editor.locator('.codelens-decoration:visible');
  const lens = (title) => lenses().locator('a', { hasText: title });
  const problems = (label) => hasAttribute(session.page.locator('#status\\.problems'), 'aria-label', label);
  const setTime = (time) => writeFileSync(at('.vscode/settings.json'), JSON.stringify({ 'st6.explore.time': time }));
  const tidy = async () => {
    await session.ui.command('ST6: Clear Findings');
    await session.ui.command('View: Close All Editors');
    await session.ui.command('Notifications: Clear All Notifications');
  };

  before(() => {
    const heater = read('heater.asm');
    for (const name of ['a-chip', 'a-sound']) copyFileSync(at('heater.circuit.json'), at(`${name}.circuit.json`));
    writeFileSync(at('a-sound.asm'), heater.replace('ldi service,1', 'ldi service,2 ; so no command is ever heard'));
    writeFileSync(at('a-chip.asm'), heater.replace('ldi a,HEAT', 'ld a,0a0h'));
    execFileSync(process.execPath, [path.join(ROOT, 'dist/cli.js'), 'build', at('a-chip.asm')], { stdio: 'ignore' });
    writeFileSync(at('heater-assertion.stimulus.json'), 'mine');
    writeFileSync(at(LINK_AS_NAME), '\tjp nowhere\n');
    mkdirSync(at('.vscode'), { recursive: true });
  });

  it('marks the line, and tells how to get there', async () => {
    const { ui } = session;
    await ui.openFile('heater.asm');
    await ui.status('ST6210').waitFor();
    await ui.command('ST6: Find Failing Inputs');
    await sees(toasts(), /heater\.asm: 1 finding in 1(19|20) s of chip time/);
    await ui.status(`Ln ${lineOf('ld outputs,a')},`).waitFor();
    await sees(lenses(), /Debug[^]*Keep as Scenario[^]*To get there: .*`mode`.*send `.*H/);
    await problems(/^Warnings: 1$/);
  });

  it('debugs to the failure, past a breakpoint, and steps back to its cause', async () => {
    const { ui, page } = session;
    await ui.goTo(lineOf('main    ldi'));
    await page.keyboard.press('F9');
    await ui.goTo(lineOf('ld outputs,a'));
    await lens('Debug').click();
    await sees(page.locator('.exception-widget'), /Assertion failed: @always outputs != HEAT/);
    await ui.stoppedAt(lineOf('ld drb,a'));
    await session.shoot('stopped at a finding');
    for (const line of [lineOf('ld outputs,a'), lineOf('ldi a,HEAT') + 1, lineOf('ldi a,HEAT')]) {
      await ui.toolbar('Step Back');
      await ui.stoppedAt(line);
    }
    await ui.stopDebugging();
    await ui.command('View: Close Editors in Other Groups');
  });

  it('keeps it as a scenario under a free name, which fails', async () => {
    const { ui, page } = session;
    await ui.goTo(lineOf('ld outputs,a'), 10);
    await page.keyboard.press('Control+.');
    await page.locator('.action-widget .monaco-list-row', { hasText: 'Keep as Scenario' }).waitFor();
    await session.shoot('quick fixes of a finding');
    await page.keyboard.press('Escape');
    await lens('Keep as Scenario').click();
    await lens('Open heater-assertion-2.stimulus.json').waitFor();
    assert.match(read('heater.asm'), /^; @scenario heater-assertion-2\.stimulus\.json\n\s+\.vers/m);
    assert.equal(read('heater-assertion.stimulus.json'), 'mine');
    await problems(/^Warnings: 1$/);
    await button('Show Tests').click();
    await ui.command('View: Focus Active Editor Group');
    await ui.row('heater.asm').waitFor();
    await ui.command('Test: Run Tests in Current File');
    await hasAttribute(ui.row('heater.asm'), 'aria-label', /Failed/);
  });

  it('follows an edit, and tells when the bug is mended', async () => {
    const { ui, page } = session;
    await ui.goTo(lineOf('ldi a,HEAT'), 19);
    await page.keyboard.insertText('+FAN\n        nop');
    await page.keyboard.press('Control+s');
    await problems(/^Infos: 1$/);
    await sees(lenses(), /Found before the latest edit/);
    await lens('Debug').click();
    await sees(page.locator('.pane-header', { hasText: 'Call Stack' }), /did not come again/i);
    await session.shoot('a mended finding');
    await ui.stopDebugging();
    await ui.command('Test: Run Tests in Current File');
    await ui.command('Testing: Focus on Test Explorer View');
    await hasAttribute(ui.row('heater.asm'), 'aria-label', /Passed/);
    await tidy();
    await problems(/No Problems/);
  });

  it('shows what never ran when it finds nothing, and searches longer', async () => {
    const { ui, page } = session;
    setTime('20s');
    await ui.openFile('a-sound.asm');
    await ui.command('ST6: Find Failing Inputs');
    await sees(toasts(), /Nothing found in (19\.\d|20) s of chip time.*no proof/);
    await ui.editor.locator('.coverage-deco-gutter.coverage-deco-miss').first().waitFor();
    await ui.editor.locator('.coverage-deco-gutter.coverage-deco-hit').first().waitFor();
    await session.shoot('nothing found');
    await button('Search Longer').click();
    await sees(toasts(), /Nothing found in (79\.\d|80) s/);
    await tidy();
    assert.equal(await page.locator('.test-coverage-list-item:visible').count(), 0);
  });

  it('says why it cannot search, and makes no link of a name', async () => {
    const { ui } = session;
    await ui.openFile(LINK_AS_NAME);
    await ui.command('ST6: Find Failing Inputs');
    await sees(toasts(), /The search failed\. a\[x\].*newProgram\)\.asm:1:\d+: error: .*nowhere/);
    assert.equal(await toasts().locator('.notification-list-item-message a').count(), 0);
    await tidy();
  });

  it('searches a dump from the explorer, keeps the finding when cancelled, and debugs it', async () => {
    const { ui, page } = session;
    setTime('1000h');
    await ui.openFile('a-chip.hex');
    await page.locator('.explorer-folders-view').getByText('a-chip.hex').click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Find Failing Inputs' }).hover();
    await page.keyboard.press('Enter');
    await sees(toasts(), /Searching a-chip\.hex: \d+ s of chip time, \d+% of the code reached, 1 finding/);
    await session.shoot('a search under way');
    await button('Cancel').click();
    await sees(toasts(), /a-chip\.hex, cancelled: 1 finding/);
    await sees(lenses(), /Debug\s*\|\s*To get there/);
    await session.shoot('a finding in a listing');
    await lens('Debug').click();
    await sees(page.locator('.pane-header', { hasText: 'Call Stack' }), /Read of RAM that was never written/);
    await ui.toolbar('Step Back');
    await ui.stoppedAt(lineOf('ld a,ram_A0', 'a-chip.findings/a-chip.asm'));
  });
});
