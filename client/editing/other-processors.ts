import * as vscode from 'vscode';
import type { ActiveProgram } from '../program/active-program';
import { LANGUAGE } from '../language';
import { settingsTarget } from '../settings';

const GIVE_BACK = 'Give .asm to Another Language';

async function giveBackAsm(): Promise<void> {
  const isAssembly = (id: string): number =>
    Number(/asm|assembl|68k|z80|6502|mips|arm/i.test(id)) * 2 + Number(id === 'plaintext');
  const languages = (await vscode.languages.getLanguages())
    .filter((id) => id !== LANGUAGE)
    .sort((left, right) => isAssembly(right) - isAssembly(left) || left.localeCompare(right));
  const language = await vscode.window.showQuickPick(languages, {
    placeHolder: 'The language for .asm files here. Files named .st6 stay ST6.',
  });
  if (!language) return;
  const target = settingsTarget(
    vscode.window.activeTextEditor?.document.uri ?? vscode.workspace.workspaceFolders?.[0]?.uri,
  );
  const files = vscode.workspace.getConfiguration('files');
  const existing = files.inspect<Record<string, string>>('associations');
  const own = target === vscode.ConfigurationTarget.Global ? existing?.globalValue : existing?.workspaceValue;
  await files.update('associations', { ...own, '*.asm': language }, target);
}

/**
 * `.asm` is used for every processor, so offer to give it to another language as soon as a file is plainly not for the
 * ST6.
 */
export function registerOtherProcessors(active: ActiveProgram): vscode.Disposable[] {
  let offered = false;
  const offer = active.onDidChange(async (program) => {
    if (!program?.foreign || offered) return;
    offered = true;
    if (
      await vscode.window.showInformationMessage(
        'This .asm file seems to be for another processor than the ST6.',
        GIVE_BACK,
      )
    )
      await giveBackAsm();
  });
  return [offer, vscode.commands.registerCommand('st6.giveBackAsm', giveBackAsm)];
}
