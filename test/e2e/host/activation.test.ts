import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../eventually';
import { languageServers, show } from './workspace';

describe('activation', () => {
  it('starts no server before there is ST6 work, and has every command of the manifest', async () => {
    const extension = vscode.extensions.getExtension('st6-tools.st6');
    await show('button.stimulus.json');
    await eventually(() => assert.ok(extension.isActive));
    if (process.platform !== 'win32') assert.deepEqual(languageServers(), []);
    assert.equal((await show('THERMO.ASM')).languageId, 'st6');
    if (process.platform !== 'win32') await eventually(() => assert.equal(languageServers().length, 1));
    const commands = await vscode.commands.getCommands();
    assert.deepEqual(
      extension.packageJSON.contributes.commands.filter(({ command }) => !commands.includes(command)),
      [],
    );
  });
});
