import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { eventually } from '../eventually';
import { sees, useWorkbench } from './session';

describe('a single file, opened as the window starts', () => {
  const session = useWorkbench({}, 'THERMO.ASM');

  it('keeps its code page and its tab stops', async () => {
    await session.ui.status('Tab Size: 8').waitFor();
    await session.ui.status('ST6210').waitFor();
    await sees(session.ui.editor.locator('.view-line'), /╔══[^]*20 mV\/°C/);
  });

  it('builds without a folder', async () => {
    const hex = path.join(session.folder, 'THERMO.HEX');
    const expected = readFileSync(hex);
    rmSync(hex);
    await session.ui.command('ST6: Build');
    await eventually(() => assert.deepEqual(readFileSync(hex), expected));
  });
});
