import * as vscode from 'vscode';
import type { Cli } from '../cli';
import { disassemble } from '../commands/disassemble';
import { activeFile, isImage } from '../commands/documents';
import type { LanguageServer } from '../language-server';
import { showError } from '../messages';
import { activeSource } from '../program/active-program';
import { ChartPanel } from './panel';

export function registerFlowChart(cli: Cli, server: LanguageServer, extension: vscode.Uri): vscode.Disposable[] {
  const panel = new ChartPanel(server, vscode.Uri.joinPath(extension, 'dist'));
  const show = async (chosen: unknown): Promise<void> => {
    const file = chosen instanceof vscode.Uri ? chosen : activeFile();
    if (file && isImage(file)) {
      // Draw the chart from a listing, so that a click on a box has a line to go to.
      const listing = await disassemble(cli, file);
      return listing && panel.show({ uri: listing.uri.toString() });
    }
    const isActive = activeSource() !== undefined && activeSource()?.uri.toString() === file?.toString();
    if (!file || (!isActive && !chosen)) return showError('Open an ST6 source or a dump to draw.');
    const editor = isActive ? vscode.window.activeTextEditor : await vscode.window.showTextDocument(file);
    return panel.show({ uri: file.toString(), line: editor?.selection.active.line });
  };
  return [panel, vscode.commands.registerCommand('st6.showFlowChart', show)];
}
