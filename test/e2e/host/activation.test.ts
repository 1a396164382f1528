import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../eventually';
import { show } from './workspace';

describe('activation', () => {
  it('waits for ST6 work, and then has every command of the manifest', async () => {
    const extension = vscode.extensions.getExtension('st6-tools.st6');
    await show('button.stimulus.json');
    assert.equal(extension.isActive, false);
    assert.equal((await show('THERMO.ASM')).languageId, 'st6');
    await eventually(() => assert.ok(extension.isActive));
    const commands = await vscode.commands.getCommands();
    assert.deepEqual(
      extension.packageJSON.contributes.commands.filter(({ command }) => !commands.includes(command)),
      [],
    );
  });
});
