import path from 'node:path';
import * as vscode from 'vscode';
import type { ProgramId } from '../../server/protocol';
import type { LanguageServer } from '../language-server';
import { showError } from '../messages';
import type { ActiveProgram } from './active-program';

/** `main.asm`, or `main.asm · model2` */
export function programLabel({ rootUri, name }: ProgramId): string {
  const file = path.posix.basename(vscode.Uri.parse(rootUri).path);
  // `$(...)` would be drawn as an icon.
  return (name === undefined || name.endsWith(file) ? (name ?? file) : `${file} · ${name}`).replaceAll('$(', '\\$(');
}

async function selectProgram(active: ActiveProgram, server: LanguageServer): Promise<void> {
  const current = await active.current();
  if (!current) return showError('Open an ST6 source to choose its program.');
  const items = current.choices.map((program) => ({
    program,
    label: programLabel(program),
    description: program.rootUri === current.rootUri && program.name === current.name ? '(in use)' : undefined,
    detail: vscode.workspace.asRelativePath(vscode.Uri.parse(program.rootUri)),
  }));
  const picked = await vscode.window.showQuickPick(items, {
    placeHolder: 'The program that this file is checked, built and debugged as. st6.json can list more.',
  });
  if (picked) await server.choose(picked.program);
}

export function registerProgramPicker(active: ActiveProgram, server: LanguageServer): vscode.Disposable[] {
  return [vscode.commands.registerCommand('st6.selectProgram', () => selectProgram(active, server))];
}
