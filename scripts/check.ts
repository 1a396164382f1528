import { exec } from 'node:child_process';
import { ROOT } from './project';
import { runScript } from './run-script';

const COMMANDS = ['npm run types', 'npm run lint', 'npm run test:quick'];

/** Prints a command's output only if it fails, and in one piece, since the commands run side by side. */
function passes(command: string): Promise<boolean> {
  const start = Date.now();
  return new Promise((resolve) =>
    exec(command, { cwd: ROOT, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (error) console.log(stdout + stderr);
      console.log(`${error ? 'FAILED' : 'passed'}  ${command} (${Math.round((Date.now() - start) / 1000)} s)`);
      resolve(!error);
    }),
  );
}

runScript(async () => {
  const results = await Promise.all(COMMANDS.map(passes));
  const failed = COMMANDS.filter((_, index) => !results[index]);
  if (failed.length > 0) throw new Error(`Failed: ${failed.join(', ')}.`);
});
