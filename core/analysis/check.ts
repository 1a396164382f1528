import { isRefused } from '../assembler/assembly';
import { type Diagnostic, hasErrors } from '../diagnostics/diagnostic';
import { Reporter } from '../diagnostics/reporter';
import type { Analysis } from './analysis';
import { accessRights, portReadModifyWrite } from './rules/access';
import { handlerWithoutReti, missingVectors, resetWithoutReti } from './rules/interrupts';
import { selectedPages } from './rules/pages';
import type { Rule } from './rules/rule';
import { stackDepth } from './rules/stack-depth';
import { unreachableCode, unusedSymbols } from './rules/unused';

/** These look at one line at a time. */
const LINE_RULES: readonly Rule[] = [accessRights];

/** These need the whole program, so an error anywhere could make them cry wolf. */
const PROGRAM_RULES: readonly Rule[] = [
  stackDepth,
  portReadModifyWrite,
  resetWithoutReti,
  handlerWithoutReti,
  missingVectors,
  selectedPages,
  unreachableCode,
  unusedSymbols,
];

/** An `@allow` counts on the diagnostic's line, and on the macro calls that lead to it. */
function isAllowed({ annotations }: Analysis, { code, severity, span, origin }: Diagnostic): boolean {
  if (severity === 'error') return false;
  for (let link = origin; link?.kind === 'macro'; link = link.parent)
    if (annotations.isAllowed(code, link.at)) return true;
  return annotations.isAllowed(code, span);
}

/** Every diagnostic of a program: the assembler's, then those of the annotations and the rules. */
export function checkProgram(analysis: Analysis): Diagnostic[] {
  const { assembly, annotations } = analysis;
  if (isRefused(assembly)) return [...assembly.diagnostics];
  const report = new Reporter();
  for (const rule of hasErrors(assembly.diagnostics) ? LINE_RULES : [...LINE_RULES, ...PROGRAM_RULES])
    rule(analysis, report);
  return [...assembly.diagnostics, ...annotations.diagnostics, ...report.sorted()].filter(
    (diagnostic) => !isAllowed(analysis, diagnostic),
  );
}
