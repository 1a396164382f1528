import type { Statement } from '../assembler/assembly';
import type { SourceMap } from '../assembler/source-map';
import type { Diagnostic, Origin, Suggestion } from '../diagnostics/diagnostic';
import { spanKey } from '../text/source-file';
import type { Rebuildable } from './far-branches';
import { resizeHazard } from './growth-hazards';
import { editedReader } from './text-edit';

/** Each time that the line was assembled. */
function usesOfLine(map: SourceMap, { span: { file, line } }: Suggestion): Statement[] {
  return map.statementsOnLine(file, line).filter(({ kind }) => kind !== 'macro-body' && kind !== 'skipped');
}

/** A line of a macro or an include may be wrong in one use only, and the change would then break the others. */
export function suitsEveryUse(map: SourceMap, diagnostics: readonly Diagnostic[], suggestion: Suggestion): boolean {
  const uses = usesOfLine(map, suggestion);
  if (uses.length <= 1) return true;
  const key = spanKey(suggestion.span);
  const faulty = new Set<Origin | undefined>();
  for (const { suggestions, origin } of diagnostics) {
    if (!suggestions?.some(({ span, text }) => text === suggestion.text && spanKey(span) === key)) continue;
    for (let link = origin; link; link = link.parent) faulty.add(link);
  }
  return uses.every(({ origin }) => faulty.has(origin));
}

/** What to check by hand if the suggestion changes the length of the code. */
export function suggestionHazard(
  program: Rebuildable,
  map: SourceMap,
  { severity }: Diagnostic,
  suggestion: Suggestion,
): string | undefined {
  // A line with an error has no length yet, and its author counted with that of the one instruction that was meant.
  if (severity === 'error' && !/[\r\n]/.test(suggestion.text)) return undefined;
  const trial = program.assembleWith(editedReader(program.reader, [suggestion]));
  const length = (statements: readonly Statement[]): number =>
    statements.reduce((sum, { kind, size }) => sum + (kind === 'reserve' ? 0 : size), 0);
  return length(trial.statements) === length(program.assembly.statements)
    ? undefined
    : resizeHazard(program.assembly, trial, usesOfLine(map, suggestion));
}
