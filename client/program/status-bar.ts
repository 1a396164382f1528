import * as vscode from 'vscode';
import { plural } from '../../core/text/numbers';
import type { LineRange } from '../../server/protocol';
import type { ActiveProgram } from './active-program';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';
import { programLabel } from './program-picker';

function programItem(active: ActiveProgram): vscode.Disposable[] {
  const item = vscode.window.createStatusBarItem('st6.program', vscode.StatusBarAlignment.Right, 101.5);
  item.name = 'ST6 Program';
  item.command = 'st6.selectProgram';
  const listener = active.onDidChange((program) => {
    if (!program || program.foreign) return item.hide();
    item.text = `$(target) ${programLabel(program)}`;
    item.tooltip = `Build and F5 use ${vscode.workspace.asRelativePath(vscode.Uri.parse(program.rootUri))}. Click to choose another program or configuration.`;
    item.show();
  });
  return [item, listener];
}

function deviceItem(active: ActiveProgram): vscode.Disposable[] {
  const item = vscode.window.createStatusBarItem('st6.device', vscode.StatusBarAlignment.Right, 101);
  item.name = 'ST6 Device';
  const listener = active.onDidChange((program) => {
    if (!program) return item.hide();
    const { device, rom, foreign, hasErrors } = program;
    item.text = foreign ? '$(question) Not ST6?' : `$(chip) ${device} · ROM ${hasErrors ? '?' : rom.used}/${rom.size}`;
    item.tooltip = foreign
      ? 'Give .asm files to another extension'
      : `${hasErrors ? 'The program has errors' : `${rom.used} of ${rom.size} bytes of ROM used`}. Click to choose the device.`;
    item.command = foreign ? 'st6.giveBackAsm' : 'st6.selectDevice';
    item.show();
  });
  return [item, listener];
}

/** A selection that ends at the start of a line does not hold that line. */
function linesOf({ start, end }: vscode.Selection): LineRange {
  return { first: start.line, last: end.character === 0 ? end.line - 1 : end.line };
}

function selectionItem(server: LanguageServer): vscode.Disposable[] {
  const item = vscode.window.createStatusBarItem('st6.selection', vscode.StatusBarAlignment.Right, 102);
  item.name = 'ST6 Selection Time';
  let latest = 0;
  const update = async (): Promise<void> => {
    const editor = vscode.window.activeTextEditor;
    const lines =
      editor?.document.languageId === LANGUAGE ? editor.selections.filter(({ isEmpty }) => !isEmpty).map(linesOf) : [];
    const request = ++latest;
    const cost =
      editor && lines.length > 0
        ? await server.ask('st6/selection', { uri: editor.document.uri.toString(), lines })
        : undefined;
    if (request !== latest) return;
    if (!cost) return item.hide();
    item.text = `$(watch) ${plural(cost.cycles, 'cycle')} · ${cost.time} · ${plural(cost.bytes, 'byte')}`;
    item.tooltip = `${plural(cost.instructions, 'instruction')}, each counted once${cost.branches ? '. Loops, skipped lines and called routines are not taken into account' : ''}.`;
    item.show();
  };
  return [
    item,
    vscode.window.onDidChangeTextEditorSelection(update),
    vscode.window.onDidChangeActiveTextEditor(update),
    server.onDidChangePrograms(update),
  ];
}

export function registerStatusBar(active: ActiveProgram, server: LanguageServer): vscode.Disposable[] {
  return [...programItem(active), ...deviceItem(active), ...selectionItem(server)];
}
