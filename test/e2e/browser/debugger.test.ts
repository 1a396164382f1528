import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../../scripts/project';
import { eventually } from '../eventually';
import { sees, useWorkbench } from './session';

describe('the debugger, in a fresh profile', () => {
  const session = useWorkbench();

  async function expectInSight(...rows) {
    const { ui, page } = session;
    // The panes share out their room anew once the exception filters are listed.
    await ui.row('Interrupt entry').waitFor();
    for (const text of rows)
      await eventually(async () => {
        const row = await ui.row(text).boundingBox();
        const { y, height } = await page.locator('.debug-variables').boundingBox();
        assert.ok(row.y >= y && row.y + row.height <= y + height, `${text} is out of sight`);
      });
  }

  it('the first F5 shows a row for each register and one for the flags, with nothing arranged', async () => {
    const { ui, page } = session;
    await page.setViewportSize({ width: 1280, height: 800 });
    await ui.openFile('sums.asm');
    await ui.status(/ST62/).waitFor();
    await page.keyboard.press('F5');
    await expectInSight(...[...'AXYV'].map((name) => new RegExp(`^${name}\\s*=\\s*00h \\(0\\)$`)));
    await session.shoot('the first F5');
    await page.setViewportSize({ width: 1280, height: 1000 });
    await expectInSight(/^W\s*=\s*00h/, /^PC\s*=\s*100h$/, /^Flags\s*=\s*Z\s=\s0\s+C\s=\s0/);
  });

  it('the stopped line says whether its branch is taken, and a hover shows what the instruction uses', async () => {
    const { ui, page } = session;
    await ui.stopDebugging();
    copyFileSync(path.join(ROOT, 'test/fixtures/debugging/values.asm'), path.join(session.folder, 'values.asm'));
    await ui.openFile('values.asm');
    await ui.goTo(59);
    await page.keyboard.press('F9');
    await ui.startDebugging();
    await ui.toolbar('Continue');
    await ui.stoppedAt(59);
    await sees(ui.line(/jrs\s+READY/), /branch = taken, to done/);
    // The breakpoint's row has taken room from the variables.
    await expectInSight(/^A\s*=\s*54h/, /^Flags.*Z\s=\s0\s+C\s=\s0/);
    await ui
      .line(/second\sbyte/)
      .getByText('buf', { exact: true })
      .first()
      .hover();
    await sees(page.locator('.debug-hover-widget'), /54h \(84\)/);
  });

  it('the console completes a format', async () => {
    const { ui, page } = session;
    await ui.command('Focus on Debug Console View');
    await page.locator('.repl-input-wrapper .monaco-editor').click();
    await page.keyboard.type('buf,te', { delay: 100 });
    await sees(page.locator('.suggest-widget.visible'), /text/);
    await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await sees(page.locator('.repl .monaco-list-row'), /"ST6"/);
  });
});

describe('the debugger, from the installed package', () => {
  const session = useWorkbench();

  it('F5 stops sums.asm at a breakpoint on done, with crc and the flags in view', async () => {
    const { ui, page } = session;
    await ui.openFile('sums.asm');
    await ui.status(/ST62/).waitFor();
    await ui.goTo(26);
    await page.keyboard.press('F9');
    await ui.startDebugging();
    await ui.stoppedAt(19);
    await ui.toolbar('Continue');
    await ui.stoppedAt(26);
    await ui.closePanes('Watch', 'Breakpoints', 'Call Stack');
    await ui.setScopes({ CPU: false, Variables: true, Flags: true });
    for (const text of [/^Z\s*=\s*0/, /^C\s*=\s*1/, /crc\s*=\s*F4h \(244\)/]) await ui.row(text).waitFor();
    await sees(ui.line(/ld\s+a,crc/), /crc = F4h/);
    await session.shoot('sums at done');
    await page.locator('.pane-header', { hasText: 'Call Stack' }).click({ position: { x: 40, y: 10 } });
  });

  it('every toolbar button moves as it should', async () => {
    const { ui, page } = session;
    for (const [button, line] of [
      ['Step Over', 20],
      ['Step Into', 29],
      ['Step Out', 21],
      ['Step Back', 29],
      ['Reverse', 26],
      ['Restart', 19],
    ]) {
      await ui.toolbar(button);
      await ui.stoppedAt(line);
    }
    await ui.command('Remove All Breakpoints');
    await ui.toolbar('Continue');
    await ui.toolbar('Pause');
    await sees(page.locator('.debug-call-stack, .pane-header'), /Paused on pause/i);
    await ui.toolbar('Show Memory');
    await sees(page.locator('.view-lines'), /Data space/);
  });

  it('shows the disassembly, and scrolls it upwards', async () => {
    const { ui, page } = session;
    await page.locator('.tab', { hasText: 'ST6 Memory' }).click({ button: 'middle' });
    await ui.toolbar('Restart');
    await ui.stoppedAt(19);
    await ui.command('Open Disassembly View');
    const view = page.locator('.disassembly-view');
    await sees(view, /0x0101 .*call crc8/);
    await session.shoot('disassembly');
    await view.hover();
    for (let turn = 0; turn < 10; turn++) await page.mouse.wheel(0, -120);
    await sees(view, /0x00E0 .*unprogrammed/);
    await ui.stopDebugging();
    await ui.command('View: Close All Editors');
  });

  it('a data breakpoint and Reverse Continue find who wrote outputs in THERMO.ASM', async () => {
    const { ui, page } = session;
    await ui.openFile('THERMO.ASM');
    await ui.goTo(61);
    await page.keyboard.press('F9');
    await ui.startDebugging();
    await ui.toolbar('Continue');
    await ui.stoppedAt(61);
    await ui.setScopes({ CPU: false, Flags: false, Variables: true });
    await ui.row(/^outputs/).click({ button: 'right' });
    await page.getByRole('menuitem', { name: 'Break on Value Change' }).click({ delay: 200 });
    await page.locator('.pane-header', { hasText: 'Breakpoints' }).click();
    await ui.row('Stack overflow').click();
    await page.keyboard.press('End');
    await ui.row('outputs (87h)').waitFor();
    await ui.toolbar('Reverse');
    await ui.stoppedAt(56);
    await session.shoot('reverse continue');
    await ui.stopDebugging();
  });

  it('a build error refuses F5, and leads to its line', async () => {
    const { ui, page } = session;
    await ui.goTo(52);
    await page.keyboard.type('\tld 1,2\n');
    await ui.goTo(1);
    await page.keyboard.press('F5');
    await sees(page.locator('.notification-toast'), /THERMO\.ASM:52:5: One side of ld must be A/);
    await ui.status('Ln 52,').waitFor();
    await sees(page.locator('.monaco-dialog-box'), /^$/);
  });
});
