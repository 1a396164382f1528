import * as vscode from 'vscode';
import { WILL_NOT_START } from '../../core/image/build-notes';
import type { Cli, CliResult } from '../cli';
import { showWarning } from '../messages';

/**
 * Orders the output for the terminal: diagnostics, then the summary, and last any warning that the chip will not start.
 */
function linesOf({ stdout, stderr }: CliResult): { all: string[]; alarms: string[] } {
  const [output, errors] = [stdout, stderr].map((text) => text.split(/\r?\n/).filter(Boolean));
  const alarms = errors.filter((line) => line.endsWith(WILL_NOT_START));
  return { all: [...errors.filter((line) => !alarms.includes(line)), ...output, ...alarms], alarms };
}

/**
 * Runs `st6` and shows what it prints. A process task would not do, since on Windows it would run Code.exe, which has
 * no console.
 */
export function buildTerminal(cli: Cli, args: readonly string[], cwd: string): vscode.Pseudoterminal {
  const written = new vscode.EventEmitter<string>();
  const closed = new vscode.EventEmitter<number>();
  const cancellation = new vscode.CancellationTokenSource();
  const run = async (): Promise<void> => {
    const result = await cli.run(args, cwd, cancellation.token);
    const { all, alarms } = linesOf(result);
    written.fire(all.map((line) => `${line}\r\n`).join(''));
    for (const alarm of alarms) void showWarning(alarm.replace(/^st6: /, ''));
    closed.fire(result.status);
  };
  return {
    onDidWrite: written.event,
    onDidClose: closed.event,
    open: () => void run(),
    close: () => cancellation.cancel(),
  };
}
