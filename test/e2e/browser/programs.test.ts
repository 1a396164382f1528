import assert from 'node:assert/strict';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { eventually } from '../eventually';
import { sees, useWorkbench } from './session';

const MAIN = `        .vers "st6210"
        .ifc ndf MODEL
MODEL   .equ 9
        .endc
        .org 880h
reset   ldi a,MODEL
idle    jp idle
        .org 0ffeh
        jp reset
`;

describe('which program', () => {
  const session = useWorkbench({ 'terminal.integrated.gpuAcceleration': 'off' });
  const at = (name) => path.join(session.folder, name);
  const buildsModel = async (file, model) => {
    await session.ui.command('ST6: Build');
    await eventually(() => assert.match(readFileSync(at(file), 'utf8'), new RegExp(`^:04088000170${model}`)));
  };

  it('builds a whole program by itself, and shows the checksum', async () => {
    const { ui, page } = session;
    writeFileSync(at('app.asm'), MAIN);
    writeFileSync(at('app-tests.asm'), 'MODEL   .equ 7\n        .input "app.asm"\n');
    await ui.openFile('app.asm');
    await ui.status('app.asm').waitFor();
    await buildsModel('app.hex', 9);
    assert.equal(existsSync(at('app-tests.hex')), false);
    await sees(page.locator('.xterm-rows'), /Checksum 0162h/);
  });

  it('switches the root in the status bar', async () => {
    const { ui } = session;
    await ui.status('app.asm').click();
    await ui.pick('app-tests.asm');
    await ui.status('app-tests.asm').waitFor();
    await buildsModel('app-tests.hex', 7);
  });

  it('switches the configuration of st6.json, for Build and for F5', async () => {
    const { ui, shoot } = session;
    const programs = [1, 2].map((model) => ({
      name: `model${model}`,
      main: 'app.asm',
      defines: { MODEL: model },
      output: `out/${model}.hex`,
    }));
    writeFileSync(at('st6.json'), JSON.stringify({ version: 1, programs }));
    await eventually(async () => {
      await session.page.keyboard.press('Escape');
      await ui.status('app-tests.asm').click();
      await ui.pick('model2', 'model2', { timeout: 2000 });
    });
    await ui.status('app.asm · model2').waitFor();
    await buildsModel('out/2.hex', 2);
    await shoot('a configuration');
    await ui.startDebugging();
    await ui.stoppedAt(6);
    await session.page.locator('.repl', { hasText: 'The program is model2' }).waitFor();
    await ui.stopDebugging();
  });

  it('says that a program without a reset vector will not start', async () => {
    const { ui, page } = session;
    writeFileSync(at('a-dead.asm'), '        .org 880h\nidle    jp idle\n');
    await ui.openFile('a-dead.asm');
    await ui.command('ST6: Build');
    await sees(page.locator('.notification-toast'), /a-dead.asm .* will not start on a chip/);
    await sees(page.locator('.xterm-rows'), /Checksum[^]*will not start on a chip/);
  });
});
