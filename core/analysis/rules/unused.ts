import type { Statement, SymbolInfo } from '../../assembler/assembly';
import { statementSpan } from '../../assembler/source-map';
import { dataKindAt } from '../../devices/data-space';
import { PROGRAM_SPACE_SIZE, RESET_VECTOR, VECTORS_START } from '../../isa/memory-map';
import { isRegisterName } from '../../isa/registers';
import { lineKey } from '../../text/source-file';
import type { Analysis } from '../analysis';
import { isOfProgram } from '../query';
import type { Rule } from './rule';

const inVectorTable = (address: number): boolean => address >= VECTORS_START && address < PROGRAM_SPACE_SIZE;

export const unreachableCode: Rule = (analysis, report) => {
  const { assembly, survey, findings, program, map } = analysis;
  // With a path that cannot be followed, anything might run.
  const isLost = findings.reachable.nodes.some(
    ({ address, facts }) => facts.page === 'guessed' || (facts.loss && !inVectorTable(address)),
  );
  if (program.entry !== RESET_VECTOR || isLost) return;
  const runs = ({ kind, address }: Statement): boolean =>
    kind === 'instruction' && (survey.reaches(address) || findings.nodesAt(address).some(isOfProgram));
  // A file that is included twice has each of its lines twice.
  const liveIncludedLines = new Set(
    assembly.statements.filter((statement) => statement.origin && runs(statement)).map(lineKey),
  );
  const stretches: Statement[][] = [[]];
  for (const statement of assembly.statements) {
    const { kind, origin, address, size, file } = statement;
    // A line of a macro is not faded because one call is; the call is.
    if (origin?.kind === 'macro' || (size === 0 && kind !== 'macro-call')) continue;
    const code = map.expansionOf(statement).filter((inner) => inner.kind === 'instruction');
    const isDead =
      code.length > 0 && !inVectorTable(address) && !code.some(runs) && !liveIncludedLines.has(lineKey(statement));
    const stretch = stretches[stretches.length - 1];
    const last = stretch.at(-1);
    if (isDead && (!last || (last.file === file && last.line < statement.line))) stretch.push(statement);
    else if (isDead || last) stretches.push(isDead ? [statement] : []);
  }
  for (const stretch of stretches.filter(({ length }) => length > 0)) {
    const [first, last] = [stretch[0], stretch[stretch.length - 1]];
    const message = `Nothing leads to ${first === last ? 'this instruction' : `the code from here to line ${last.line + 1}`}.`;
    report.add(
      'unreachable',
      first,
      statementSpan(first),
      message,
      first === last ? {} : { through: statementSpan(last) },
    );
  }
};

/** Register lists and vector labels are there to be complete, not to be used. */
function isDocumentation(
  { assembly }: Analysis,
  { kind, name, value = 0, address = 0, statement }: SymbolInfo,
): boolean {
  if (statement?.origin && (kind !== 'label' || statement.origin.kind === 'macro')) return true;
  if (kind === 'variable')
    return isRegisterName(name.toLowerCase()) || (value >= 0x40 && dataKindAt(assembly.device, value) !== 'ram');
  return kind === 'label' && inVectorTable(address);
}

export const unusedSymbols: Rule = (analysis, report) => {
  const { assembly, annotations, survey, program } = analysis;
  if (survey.nodes.length === 0) return;
  const inComments = new Set([
    ...annotations.tests.map(({ label }) => label),
    ...annotations.mentions.flatMap(({ tokens }) => tokens.map(({ text }) => assembly.lookup(text))),
  ]);
  for (const symbol of assembly.symbols) {
    const { definition, isUsed, statement, name, address } = symbol;
    if (
      !definition ||
      isUsed ||
      address === program.entry ||
      inComments.has(symbol) ||
      isDocumentation(analysis, symbol)
    )
      continue;
    report.add('unused-symbol', statement, definition, `'${name}' is never used.`);
  }
};
