import { Analysis } from '../core/analysis/analysis';
import { checkProgram } from '../core/analysis/check';
import { type Diagnostic, hasErrors } from '../core/diagnostics/diagnostic';
import { assembleFile } from '../platform/load-program';
import { assembleOptions, type SourceFlags } from './options';
import { printDiagnostics, PROGRAM_FAILED } from './terminal';

export interface CheckedSource {
  readonly analysis: Analysis;
  readonly diagnostics: readonly Diagnostic[];
}

export function checkSource(file: string, flags: SourceFlags): CheckedSource {
  const analysis = new Analysis(assembleFile(file, assembleOptions(flags)));
  return { analysis, diagnostics: checkProgram(analysis) };
}

/** Prints what is worth knowing before a build or a run. After an error it sets the exit status, and gives nothing. */
export function buildSource(file: string, flags: SourceFlags): Analysis | undefined {
  const { analysis, diagnostics } = checkSource(file, flags);
  printDiagnostics(diagnostics.filter(({ severity }) => severity !== 'hint'));
  if (!hasErrors(diagnostics)) return analysis;
  process.exitCode = PROGRAM_FAILED;
  return undefined;
}
