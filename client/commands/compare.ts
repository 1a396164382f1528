import path from 'node:path';
import * as vscode from 'vscode';
import type { Comparison } from '../../core/comparison/comparison';
import { listOf } from '../../core/disassembler/comments/wrap';
import { IMAGE_SUFFIXES } from '../../core/image/file-names';
import { hex, plural } from '../../core/text/numbers';
import type { Cli } from '../cli';
import { withoutLinks, isRunnable, showError, showWarning, withoutIcons } from '../messages';
import { baseFolder, programFlags } from '../settings';
import { complaintOf } from './disassemble';
import { activeFile } from './documents';

const SCHEME = 'st6-comparison';
const [MOST_OFFERED, MOST_TIMED] = [200, 6];

async function pickFile(placeHolder: string, other?: vscode.Uri): Promise<vscode.Uri | undefined> {
  const suffixes = [...IMAGE_SUFFIXES, 'asm', 'st6'].flatMap((suffix) => [suffix, suffix.toUpperCase()]);
  const found = await vscode.workspace.findFiles(`**/*.{${suffixes.join()}}`, undefined, MOST_OFFERED);
  const items = found
    .filter((file) => file.toString() !== other?.toString())
    .map((file) => ({ file, label: withoutIcons(vscode.workspace.asRelativePath(file)) }))
    .sort((left, right) => left.label.localeCompare(right.label));
  const picked = await vscode.window.showQuickPick([...items, { file: undefined, label: 'Another file...' }], {
    placeHolder,
  });
  return picked && (picked.file ?? (await vscode.window.showOpenDialog({ title: placeHolder }))?.[0]);
}

/** Two files that are selected in the explorer; else the clicked or active file, and one that the user picks. */
async function chooseFiles(clicked: unknown, selected: unknown): Promise<vscode.Uri[] | undefined> {
  if (Array.isArray(selected) && selected.length > 2) return showError('Select two files to compare.');
  if (Array.isArray(selected) && selected.length === 2) return selected;
  const first = (clicked instanceof vscode.Uri ? clicked : activeFile()) ?? (await pickFile('The first program'));
  const second = first && (await pickFile(`The program to compare ${path.basename(first.path)} with`, first));
  return first && second && [first, second];
}

/** `st6 compare` in the diff editor. */
export function registerCompare(cli: Cli): vscode.Disposable[] {
  const listings = new Map<string, string>();
  let opened = 0;
  const documentOf = (name: string, text = ''): vscode.Uri => {
    const uri = vscode.Uri.from({ scheme: SCHEME, path: `/${name}.${SCHEME}`, query: String(++opened) });
    listings.set(uri.query, text);
    return uri;
  };

  const compare = async (clicked?: unknown, selected?: unknown): Promise<void> => {
    const files = await chooseFiles(clicked, selected);
    if (!files?.every(isRunnable)) return;
    for (const document of vscode.workspace.textDocuments)
      if (document.isDirty && files.some(({ fsPath }) => fsPath === document.uri.fsPath)) await document.save();
    const flags = ['--json', '--listings', ...programFlags(files[0], undefined)];
    const result = await cli.run(
      ['compare', ...flags, '--', ...files.map(({ fsPath }) => fsPath)],
      baseFolder(files[0]),
    );
    if (result.status > 1) return showError(complaintOf(result));
    if (result.stderr) void showWarning(complaintOf(result));
    const { same, differences, programs, timing, notes } = JSON.parse(result.stdout) as Comparison;
    const names = files.map(({ fsPath }) => path.basename(fsPath));
    const [left, right] = programs.map(({ listing }, side) => documentOf(names[side], listing));
    const [one, other] = programs.map(({ checksum }, side) => `${names[side]} (checksum ${hex(checksum, 4)})`);
    await vscode.commands.executeCommand('vscode.diff', left, right, `${one} ↔ ${other}`);
    const verdict = same ? 'hold the same program' : `have ${plural(differences.length, 'difference')}`;
    const timed = listOf(
      timing.map(({ kind, name }) => (kind === 'loop' ? `the loop at ${name}` : name)),
      MOST_TIMED,
    );
    const sentences = [
      `${one} and ${other} ${verdict}.`,
      ...(timed ? [`These now take another time: ${timed}.`] : []),
      ...notes,
    ];
    void vscode.window.showInformationMessage(withoutLinks(sentences.join(' ')));
  };

  return [
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) => listings.get(query),
    }),
    vscode.commands.registerCommand('st6.compare', compare),
  ];
}
