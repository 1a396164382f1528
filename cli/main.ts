import { Command, CommanderError } from 'commander';
import { InputError } from '../core/text/input-error';
import { version } from '../package.json';
import { BrokenProjectError } from '../platform/choose-program';
import { addBuildCommand } from './commands/build';
import { addCheckCommand } from './commands/check';
import { addCompareCommand } from './commands/compare';
import { addDisasmCommand } from './commands/disasm';
import { addExploreCommand } from './commands/explore';
import { addFormatCommand } from './commands/format';
import { addInspectCommand } from './commands/inspect';
import { addReportCommand } from './commands/report';
import { addRunCommand } from './commands/run';
import { addServerCommands } from './commands/servers';
import { addTestCommand } from './commands/test';
import { CANNOT_START, printDiagnostics, printError } from './terminal';

const program = new Command('st6')
  .description('Assembler, emulator and tools for ST6 (ST60/62/63) microcontrollers.')
  .version(version)
  .exitOverride();
for (const add of [
  addBuildCommand,
  addCheckCommand,
  addRunCommand,
  addInspectCommand,
  addDisasmCommand,
  addCompareCommand,
  addReportCommand,
  addTestCommand,
  addExploreCommand,
  addFormatCommand,
  addServerCommands,
])
  add(program);

process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe early, which is not an error.
  if (error.code === 'EPIPE') process.exit();
  printError(`Cannot write to standard output: ${error.message}.`);
  process.exit(CANNOT_START);
});

// Left to itself, commander misreads the arguments when VS Code runs this under Electron.
program.parseAsync(process.argv.slice(2), { from: 'user' }).catch((error: unknown) => {
  if (error instanceof BrokenProjectError) printDiagnostics([error.diagnostic]);
  else if (error instanceof InputError) printError(error.message);
  else if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : CANNOT_START;
});
