import { execFile } from 'node:child_process';
import type * as vscode from 'vscode';

/** Inside VS Code the running program is Electron, which this turns into plain Node. */
const AS_NODE = { ELECTRON_RUN_AS_NODE: '1' };

export interface CliResult {
  readonly stdout: string;
  readonly stderr: string;
  readonly status: number;
}

/** The bundled `st6` command. Arguments go to it directly, never through a shell. */
export class Cli {
  constructor(readonly script: string) {}

  run(args: readonly string[], cwd: string, cancellation?: vscode.CancellationToken): Promise<CliResult> {
    return new Promise((resolve) => {
      const options = { cwd, env: { ...process.env, ...AS_NODE }, maxBuffer: 64 * 1024 * 1024 };
      const child = execFile(process.execPath, [this.script, ...args], options, (error, stdout, stderr) => {
        listener?.dispose();
        // Without a status of its own it never ran, or was ended, and only the error says why.
        if (error && typeof error.code !== 'number') resolve({ stdout, stderr: stderr || error.message, status: 2 });
        else resolve({ stdout, stderr, status: Number(error?.code ?? 0) });
      });
      const listener = cancellation?.onCancellationRequested(() => child.kill());
    });
  }
}
