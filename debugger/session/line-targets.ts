import type { Statement } from '../../core/assembler/assembly';
import { macroCalls, type SourceMap } from '../../core/assembler/source-map';
import { programAddress } from '../../core/isa/memory-map';

/** An instruction to stop at. `hidden` counts the macro levels below the line that the user chose. */
export interface StopTarget {
  readonly address: number;
  readonly hidden: number;
  /**
   * For a macro call: the branches inside it that go back to its start. Arriving by one of them is not a new call, and
   * does not stop.
   */
  readonly loops?: readonly number[];
}

function targetsOn(map: SourceMap, statements: readonly Statement[]): StopTarget[] {
  return statements.flatMap((statement) => {
    const code = map.expansionOf(statement).filter(({ kind }) => kind === 'instruction');
    if (code.length === 0) return [];
    const [{ address }] = code;
    const loops =
      statement.kind === 'macro-call'
        ? code
            .filter(({ target, form }) => target === programAddress(address) && form?.flow !== 'call')
            .map((branch) => branch.address)
        : [];
    return [{ address, hidden: macroCalls(code[0]).length - macroCalls(statement).length, loops }];
  });
}

function whySkipped(map: SourceMap, { file, index }: Statement): string {
  const cause = map.assembly.statements
    .slice(0, index)
    .findLast((statement) => statement.file === file && statement.kind !== 'skipped');
  const directive = cause?.syntax.operation?.lower;
  if (!cause || (directive !== '.ifc' && directive !== '.else'))
    return `This line is not assembled: it comes after ${directive ?? '.end'}.`;
  return `This line is not assembled: it is in the skipped branch of an .ifc, which starts on line ${cause.line + 1}.`;
}

/** The code of a line, in every expansion, or of the next line that has some. Otherwise a sentence that says why not. */
export function lineTargets(
  map: SourceMap,
  file: string,
  wanted: number,
): { line: number; targets: StopTarget[] } | string {
  const own = map.statementsOnLine(file, wanted);
  const isInMacro = (statements: readonly Statement[]): boolean => statements.some(({ kind }) => kind === 'macro-body');
  const assembled = own.filter(({ kind }) => kind !== 'macro-body');
  if (assembled.length > 0 && assembled.every(({ kind }) => kind === 'skipped')) return whySkipped(map, assembled[0]);
  if (own.length > 0 && assembled.length === 0) return 'This macro is never used, so the line has no code.';
  const inMacro =
    isInMacro(own) ||
    (own[0]?.syntax.operation?.lower === '.macro' && isInMacro(map.statementsOnLine(file, wanted + 1)));
  for (let line = wanted; line < map.lineCount(file); line++) {
    const statements = map.statementsOnLine(file, line);
    if (inMacro && line > wanted && !isInMacro(statements)) break;
    const targets = isInMacro(statements) === inMacro ? targetsOn(map, statements) : [];
    if (targets.length > 0) return { line, targets };
  }
  return `There is no instruction on this line or after it in the ${inMacro ? 'macro' : 'file'}.`;
}
