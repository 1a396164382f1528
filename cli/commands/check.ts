import type { Command } from 'commander';
import { hasErrors, relatedPlaces } from '../../core/diagnostics/diagnostic';
import type { Span } from '../../core/text/source-file';
import { sourceCommand, type SourceFlags } from '../options';
import { checkSource } from '../sources';
import { printDiagnostics, printJson, PROGRAM_FAILED, showPath } from '../terminal';

function place({ file, line, start }: Span): { file: string; line: number; column: number } {
  return { file: showPath(file), line: line + 1, column: start + 1 };
}

function check(file: string, flags: SourceFlags & { json?: boolean }): void {
  const { diagnostics } = checkSource(file, flags);
  if (hasErrors(diagnostics)) process.exitCode = PROGRAM_FAILED;
  if (!flags.json) return printDiagnostics(diagnostics);
  printJson({
    diagnostics: diagnostics.map((diagnostic) => {
      const { span, severity, code, message } = diagnostic;
      const related = relatedPlaces(diagnostic).map((other) => ({ ...place(other.span), message: other.message }));
      return { ...place(span), severity, code, message, related: related.length > 0 ? related : undefined };
    }),
  });
}

export function addCheckCommand(program: Command): void {
  sourceCommand(program, 'check <file>', 'List all diagnostics, those of the analysis included.')
    .option('--json', 'print JSON')
    .action(check);
}
