import { execFile, spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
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
        // If there is no exit status, the command never ran or was killed, and only the error says why.
        if (error && typeof error.code !== 'number') resolve({ stdout, stderr: stderr || error.message, status: 2 });
        else resolve({ stdout, stderr, status: Number(error?.code ?? 0) });
      });
      const listener = cancellation?.onCancellationRequested(() => child.kill());
    });
  }

  /**
   * Runs a command that prints lines as it goes. Such a command stops when its input closes, so it cannot outlive this
   * process.
   */
  stream(
    args: readonly string[],
    cwd: string,
    cancellation: vscode.CancellationToken,
    onLine: (line: string) => void,
  ): Promise<Pick<CliResult, 'stderr'>> {
    return new Promise((resolve) => {
      const child = spawn(process.execPath, [this.script, ...args], { cwd, env: { ...process.env, ...AS_NODE } });
      const listener = cancellation.onCancellationRequested(() => child.stdin.end());
      let stderr = '';
      // Ignore errors, since the command may have exited before its input is closed.
      child.stdin.on('error', () => undefined);
      child.stderr.setEncoding('utf8').on('data', (text: string) => (stderr += text));
      createInterface({ input: child.stdout }).on('line', onLine);
      child.on('error', ({ message }) => (stderr += message));
      child.on('close', () => {
        listener.dispose();
        resolve({ stderr });
      });
    });
  }
}
