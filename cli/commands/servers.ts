import { type Command, Option } from 'commander';

export function addServerCommands(program: Command): void {
  program
    .command('lsp')
    .description('Run the language server on standard input and output.')
    // Language clients pass these two flags, so they must be accepted.
    .addOption(new Option('--stdio').hideHelp())
    .addOption(new Option('--clientProcessId <id>').hideHelp())
    .action(async () => (await import('../../server/main')).startLanguageServer());
  program
    .command('dap')
    .description('Run the debug adapter on standard input and output.')
    .action(async () => (await import('../../debugger/main')).startDebugAdapter());
}
