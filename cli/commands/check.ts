import type { Command } from 'commander';
import type { SourceMap } from '../../core/assembler/source-map';
import { type Diagnostic, relatedPlaces } from '../../core/diagnostics/diagnostic';
import type { Span } from '../../core/text/source-file';
import { BrokenProjectError, type ProgramSetup } from '../../platform/choose-program';
import { romPlaceOf } from '../image-places';
import { baseOption, clockOption, sourceCommand, type SourceFlags, strictOption, watchdogOption } from '../options';
import { type CheckedSource, checkSource, choosePrograms, failsOn, printHeading } from '../sources';
import { printDiagnostics, printJson, PROGRAM_FAILED, showPath } from '../terminal';

type CheckFlags = SourceFlags & { json?: boolean };

function asJson(diagnostic: Diagnostic, show: CheckedSource['show'], program?: string, listing?: SourceMap): object {
  const place = (at: Span): object => ({
    file: show(at.file),
    line: at.line + 1,
    column: at.start + 1,
    ...(listing && romPlaceOf(listing, at)),
  });
  const { span, severity, code, message } = diagnostic;
  const related = relatedPlaces(diagnostic).map((other) => ({ ...place(other.span), message: other.message }));
  return { ...place(span), severity, code, message, related: related.length > 0 ? related : undefined, program };
}

function programsToCheck(files: string[], flags: CheckFlags): ProgramSetup[] {
  try {
    return choosePrograms(files, flags);
  } catch (error) {
    if (flags.json && error instanceof BrokenProjectError)
      printJson({ diagnostics: [asJson(error.diagnostic, showPath)] });
    throw error;
  }
}

function check(files: string[], flags: CheckFlags): void {
  const found = programsToCheck(files, flags).flatMap((setup) => {
    const source = checkSource(setup);
    const { diagnostics, show, place, analysis } = source;
    if (failsOn(diagnostics, flags)) process.exitCode = PROGRAM_FAILED;
    if (flags.json)
      return diagnostics.map((diagnostic) => asJson(diagnostic, show, setup.listed?.name, place && analysis.map));
    printHeading(source);
    printDiagnostics(diagnostics, show, place);
    return [];
  });
  if (flags.json) printJson({ diagnostics: found });
}

export function addCheckCommand(program: Command): void {
  sourceCommand(program, 'check [files...]', 'List all diagnostics, those of the analysis included.')
    .addOption(baseOption())
    .addOption(clockOption())
    .addOption(watchdogOption())
    .option('--json', 'print JSON')
    .addOption(strictOption())
    .action(check);
}
