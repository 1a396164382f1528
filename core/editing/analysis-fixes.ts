import { type Analysis, checkProgram, crossingReads } from '../analysis';
import type { Diagnostic } from '../diagnostics/diagnostic';
import { WINDOW_SIZE } from '../isa/memory-map';
import type { Rebuildable, Rewrite } from './far-branches';
import { resizeHazard } from './growth-hazards';
import { clobberFixes, type ProposedFix, requestFixes } from './handler-fixes';
import { linesAbove, spelledAs } from './inserting';
import { editedReader } from './text-edit';

function tableFixes(program: Rebuildable, analysis: Analysis, address: number): ProposedFix[] {
  const tables = crossingReads(analysis)
    .filter(({ node }) => node.address === address)
    .map(({ table }) => table);
  return [...new Map(tables.map((table) => [table.label, table])).values()].flatMap(
    ({ label: { name, statement }, start, end }) => {
      if (!statement || statement.origin?.kind === 'macro' || end - start > WINDOW_SIZE) return [];
      const edit = linesAbove(program, statement, [` ${spelledAs(statement, '.block')} 64-$%64`]);
      return [{ title: `Move ${name} to the next window`, edits: [edit], grown: [] }];
    },
  );
}

const PROPOSERS: Partial<Record<Diagnostic['code'], typeof tableFixes>> = {
  'handler-clobber': clobberFixes,
  'flag-not-cleared': requestFixes,
  'window-crossing': tableFixes,
};

const faultsIn = (diagnostics: readonly Diagnostic[]): Diagnostic[] =>
  diagnostics.filter(({ severity }) => severity === 'error' || severity === 'warning');

/**
 * The fixes for a warning of the analysis. Each is tried out, and offered only if it removes the warning and adds no
 * new one.
 */
export function analysisFixes(
  program: Rebuildable,
  analysis: Analysis,
  { code, span }: Diagnostic,
): (Rewrite & { readonly title: string })[] {
  const propose = PROPOSERS[code];
  const statement = analysis.map.statementsOnLine(span.file, span.line).find(({ kind }) => kind === 'instruction');
  if (!propose || !statement) return [];
  const count = (faults: readonly Diagnostic[], wanted: string): number =>
    faults.filter((fault) => fault.code === wanted).length;
  const before = faultsIn(checkProgram(analysis));
  return propose(program, analysis, statement.address).flatMap(({ title, edits, grown }) => {
    const trial = program.assembleWith(editedReader(program.reader, edits));
    const after = faultsIn(checkProgram(analysis.of(trial)));
    const breaksNothing = after.every(
      (fault) => fault.code === 'jump-margin' || count(after, fault.code) <= count(before, fault.code),
    );
    if (!breaksNothing || count(after, code) >= count(before, code)) return [];
    return [
      { title, edits, trial, hazard: grown.length > 0 ? resizeHazard(program.assembly, trial, grown) : undefined },
    ];
  });
}
