import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { findCommand } from './find-command';
import { ROOT, VSIX } from './project';
import { runScript } from './run-script';
import { CAN_RUN_WORKBENCH } from './workbench/install';
import { startWorkbench } from './workbench/server';

const EXAMPLES = path.join(ROOT, 'examples');
const FIRST_FILE = path.join(EXAMPLES, 'clock.asm');
/** On macOS the command is on the PATH only if the user has put it there. */
const MAC_COMMAND = '/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code';

function openInVsCode(command: string): void {
  const args = ['--new-window', `--extensionDevelopmentPath=${ROOT}`, EXAMPLES, FIRST_FILE];
  // On Windows the command is a batch file, which only a shell can run.
  const { status, error } =
    process.platform === 'win32'
      ? spawnSync([command, ...args].map((part) => `"${part}"`).join(' '), { stdio: 'inherit', shell: true })
      : spawnSync(command, args, { stdio: 'inherit' });
  if (status !== 0)
    throw new Error(`${command} did not open the examples: ${error?.message ?? `exit status ${status}`}.`);
  console.log('The examples are open in VS Code. Press F5 in clock.asm, and F5 again to let it run.');
}

runScript(async () => {
  const code = findCommand('code') ?? (existsSync(MAC_COMMAND) ? MAC_COMMAND : undefined);
  if (code) return openInVsCode(code);
  if (!CAN_RUN_WORKBENCH)
    throw new Error(
      `VS Code's \`code\` command was not found. Install VS Code and try again, or install ${VSIX} in it.`,
    );
  const password = randomBytes(12).toString('base64url');
  const workbench = await startWorkbench({ vsix: VSIX, password });
  console.log(
    `\nVS Code is running with the extension.\n\n  Open      ${workbench.url(EXAMPLES, [['openFile', workbench.remote(FIRST_FILE)]])}\n  Password  ${password}\n\nPress Ctrl+C to stop it.`,
  );
  await workbench.ended;
});
