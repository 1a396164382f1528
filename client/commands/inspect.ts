import path from 'node:path';
import * as vscode from 'vscode';
import type { Cli } from '../cli';
import { isRunnable, showError } from '../messages';
import { complaintOf } from './disassemble';
import { activeFile, isImage } from './documents';

const SCHEME = 'st6-inspection';
const SAVE = 'Save the ROM...';

/** The files that are selected in the explorer, else the clicked or active file, else those that the user picks. */
async function chooseReads(clicked: unknown, selected: unknown): Promise<readonly vscode.Uri[] | undefined> {
  if (Array.isArray(selected) && selected.length > 0) return selected;
  if (clicked instanceof vscode.Uri) return [clicked];
  const open = activeFile();
  if (open && isImage(open)) return [open];
  return vscode.window.showOpenDialog({ title: 'One or more reads of a chip', canSelectMany: true });
}

/** `st6 inspect` in a document that cannot be edited. */
export function registerInspect(cli: Cli): vscode.Disposable[] {
  const reports = new Map<string, string>();

  const inspect = async (clicked?: unknown, selected?: unknown): Promise<void> => {
    const files = await chooseReads(clicked, selected);
    if (!files?.length || !files.every(isRunnable)) return;
    const folder = path.dirname(files[0].fsPath);
    const names = files.map(({ fsPath }) => path.relative(folder, fsPath));
    const result = await cli.run(['inspect', '--', ...names], folder);
    if (result.status > 1) return showError(complaintOf(result));
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${names[0]} (inspected).txt`, query: String(reports.size) });
    reports.set(uri.query, result.stdout);
    await vscode.window.showTextDocument(uri);
    if (!/^The majority has/m.test(result.stdout)) return;
    const offer = 'The reads disagree, but every byte has a majority.';
    if ((await vscode.window.showWarningMessage(offer, SAVE)) !== SAVE) return;
    const target = await vscode.window.showSaveDialog({
      defaultUri: vscode.Uri.file(path.join(folder, 'majority.hex')),
      filters: { 'Intel HEX': ['hex'], 'S-records': ['s19'], Raw: ['bin'] },
    });
    if (!target || !isRunnable(target)) return;
    const saved = await cli.run(['inspect', `--output=${target.fsPath}`, '--', ...names], folder);
    if (saved.stderr) showError(complaintOf(saved));
  };

  return [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => reports.get(query),
    }),
    vscode.commands.registerCommand('st6.inspect', inspect),
  ];
}
