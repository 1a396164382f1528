import path from 'node:path';
import * as vscode from 'vscode';
import { IMAGE_SUFFIXES } from '../../core/image/file-names';
import type { Cli, CliResult } from '../cli';
import { isRunnable, showError, showWarning } from '../messages';
import { pickDevice } from '../program/device-picker';
import { buildSettings } from '../settings';
import { activeFile, isImage, showUntitled } from './documents';

/** What `st6` printed on standard error, for a notification. */
export const complaintOf = ({ stderr }: Pick<CliResult, 'stderr'>): string => stderr.replace(/^st6: /gm, '').trim();

async function chooseImage(): Promise<vscode.Uri | undefined> {
  const open = activeFile();
  if (open && isImage(open)) return open;
  const suffixes = IMAGE_SUFFIXES.flatMap((suffix) => [suffix, suffix.toUpperCase()]);
  const filters = { 'All files': ['*'], 'ROM images': suffixes };
  return (await vscode.window.showOpenDialog({ title: 'Disassemble', filters }))?.[0];
}

function askForBase(fault: string): Thenable<string | undefined> {
  return vscode.window.showInputBox({
    title: "The address of the dump's first byte",
    prompt: `${fault.replace(/^.*warning: | If the dump.*$/gs, '')} Leave this empty to go on all the same`,
    placeHolder: '080h',
  });
}

/** Opens the listing of an image as a new document. */
export async function disassemble(
  cli: Cli,
  chosen?: vscode.Uri,
  deviceName?: unknown,
): Promise<vscode.TextDocument | undefined> {
  const file = chosen ?? (await chooseImage());
  if (!file || !isRunnable(file)) return undefined;
  const flags: string[] = [];
  const run = (...more: string[]): Promise<CliResult> =>
    cli.run(['disasm', ...flags, ...more, '--', path.basename(file.fsPath)], path.dirname(file.fsPath));
  let device = typeof deviceName === 'string' ? deviceName : undefined;
  if (device === undefined) {
    let listed = await run('--list-devices');
    const base = listed.stderr.includes('--base') ? await askForBase(complaintOf(listed)) : '';
    if (base === undefined) return undefined;
    if (base.trim() !== '') flags.push(`--base=${base}`);
    if (flags.length > 0) listed = await run('--list-devices');
    if (listed.status !== 0) return showError(complaintOf(listed));
    const fitting = listed.stdout.split(/\s+/).filter(Boolean);
    device = (await pickDevice('The device that the image is for; st6 if you do not know', undefined, fitting))?.name;
  }
  if (device === undefined) return undefined;
  const { clock } = buildSettings(file);
  const result = await run(`--device=${device}`, ...(clock ? [`--clock=${clock}`] : []));
  if (result.status !== 0) return showError(complaintOf(result));
  if (result.stderr) void showWarning(complaintOf(result));
  return showUntitled(result.stdout);
}

export function registerDisassemble(cli: Cli): vscode.Disposable[] {
  const command = async (file?: vscode.Uri, device?: unknown): Promise<void> =>
    void (await disassemble(cli, file, device));
  return [vscode.commands.registerCommand('st6.disassemble', command)];
}
