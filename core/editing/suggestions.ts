import type { Statement } from '../assembler/assembly';
import { macroCalls, type SourceMap } from '../assembler/source-map';
import type { DiagnosticCode } from '../diagnostics/codes';
import type { Diagnostic, ExpansionSite, Suggestion } from '../diagnostics/diagnostic';
import { placeOf, spanKey } from '../text/source-file';
import type { Rebuildable } from './far-branches';
import { allOf, resizeHazard } from './growth-hazards';
import { editedReader } from './text-edit';

/** These codes report a misspelt word, which is wrong in every expansion of its line. */
const MISSPELLINGS: readonly DiagnosticCode[] = [
  'undefined-symbol',
  'ambiguous-symbol',
  'unknown-operation',
  'hex-leading-zero',
];

/** The statements of the suggestion's line: one for each time that it was assembled. */
function usesOfLine(map: SourceMap, { span: { file, line } }: Suggestion): Statement[] {
  return map.statementsOnLine(file, line).filter(({ kind }) => kind !== 'macro-body' && kind !== 'skipped');
}

/**
 * Whether a fix is right for every expansion of its line. A line in a macro or an include may be wrong in only one, and
 * the fix would then break the others.
 */
export function suitsEveryUse(
  map: SourceMap,
  diagnostics: readonly Diagnostic[],
  { code }: Diagnostic,
  suggestion: Suggestion,
): boolean {
  const uses = usesOfLine(map, suggestion);
  if (uses.length <= 1 || MISSPELLINGS.includes(code)) return true;
  const key = spanKey(suggestion.span);
  const faulty = new Set<ExpansionSite | undefined>();
  for (const { suggestions, origin } of diagnostics) {
    if (!suggestions?.some(({ span, text }) => text === suggestion.text && spanKey(span) === key)) continue;
    for (let link = origin; link; link = link.parent) faulty.add(link);
  }
  return uses.every(({ origin }) => faulty.has(origin));
}

function skippedCallHazard(map: SourceMap, { code }: Diagnostic, suggestion: Suggestion): string | undefined {
  const macros = new Set(
    usesOfLine(map, suggestion)
      .flatMap(macroCalls)
      .map(({ name }) => name.toLowerCase()),
  );
  if (macros.size === 0 || MISSPELLINGS.includes(code)) return undefined;
  const call = map.assembly.statements.find(
    ({ kind, syntax }) => kind === 'skipped' && macros.has(syntax.operation?.lower ?? ''),
  );
  return call && `the skipped call at ${placeOf(call)} uses this line too`;
}

function lengthHazard(
  program: Rebuildable,
  map: SourceMap,
  { severity }: Diagnostic,
  suggestion: Suggestion,
): string | undefined {
  // Repairing an error within one line is safe: offsets around it were counted with the size of the instruction that
  // was meant.
  if (severity === 'error' && !/[\r\n]/.test(suggestion.text)) return undefined;
  const trial = program.assembleWith(editedReader(program.reader, [suggestion]));
  const length = (statements: readonly Statement[]): number =>
    statements.reduce((sum, { kind, size }) => sum + (kind === 'reserve' ? 0 : size), 0);
  return length(trial.statements) === length(program.assembly.statements)
    ? undefined
    : resizeHazard(program.assembly, trial, usesOfLine(map, suggestion));
}

/** What to check by hand after the change, if anything. */
export function suggestionHazard(
  program: Rebuildable,
  map: SourceMap,
  diagnostic: Diagnostic,
  suggestion: Suggestion,
): string | undefined {
  return allOf([skippedCallHazard(map, diagnostic, suggestion), lengthHazard(program, map, diagnostic, suggestion)]);
}
