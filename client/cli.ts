import { execFile } from 'node:child_process';
import * as vscode from 'vscode';

/** Inside VS Code the running program is Electron, which this turns into plain Node. */
const AS_NODE = { ELECTRON_RUN_AS_NODE: '1' };

export interface CliResult {
  readonly stdout: string;
  readonly stderr: string;
  readonly succeeded: boolean;
}

/** The bundled `st6` command. Arguments go to it directly, never through a shell. */
export class Cli {
  constructor(readonly script: string) {}

  run(args: readonly string[], cwd: string, cancellation?: vscode.CancellationToken): Promise<CliResult> {
    return new Promise((resolve) => {
      const options = { cwd, env: { ...process.env, ...AS_NODE }, maxBuffer: 64 * 1024 * 1024 };
      const child = execFile(process.execPath, [this.script, ...args], options, (error, stdout, stderr) => {
        listener?.dispose();
        resolve({ stdout, stderr: stderr || (error?.message ?? ''), succeeded: !error });
      });
      const listener = cancellation?.onCancellationRequested(() => child.kill());
    });
  }

  execution(args: readonly string[], cwd: string): vscode.ProcessExecution {
    return new vscode.ProcessExecution(process.execPath, [this.script, ...args], { cwd, env: AS_NODE });
  }
}
