import type { Assembly, Statement, StatementKind } from '../assembler/assembly';
import { macroHeader } from '../assembler/parse/macro-header';
import { soleToken, type Token } from '../assembler/parse/syntax';
import { BRANCH_REACH } from '../isa/encode';
import { WINDOW_SIZE } from '../isa/memory-map';
import { parseNumber } from '../text/numbers';
import { placeOf } from '../text/source-file';

// Making code longer can break things that the assembler cannot check. These functions find such places, for the user
// to check.

/**
 * For a target such as `$+5`: the statement that it counts from, and the offset. An unknown offset is taken as a
 * branch's full reach either way.
 */
function countedTarget(assembly: Assembly, statement: Statement): { from: Statement; offsets: number[] } | undefined {
  const { form, operands } = statement.syntax;
  const isJump = form?.flow === 'branch' || form?.flow === 'jump' || form?.flow === 'call';
  const target = isJump ? operands[operands.length - 1] : undefined;
  // The count may stand in a constant's definition: `skip .equ $+4`.
  const named = assembly.lookup(soleToken(target)?.text ?? '');
  const definition = named?.kind === 'constant' ? named.statement : undefined;
  const tokens = (definition ? definition.syntax.operands.at(0) : target)?.tokens ?? [];
  const anchorOf = ({ text }: Token): Statement | undefined => {
    if (text === '$') return definition ?? statement;
    const symbol = assembly.lookup(text);
    return symbol?.kind === 'label' ? symbol.statement : undefined;
  };
  const from = tokens.length > 1 ? tokens.map(anchorOf).find((anchor) => anchor) : undefined;
  if (!from) return undefined;
  const count = tokens.length === 3 && anchorOf(tokens[0]) ? parseNumber(tokens[2].text) : undefined;
  const operator = tokens[1].text;
  if (count === undefined || (operator !== '+' && operator !== '-'))
    return { from, offsets: [BRANCH_REACH.ee.back, BRANCH_REACH.ee.forward] };
  return { from, offsets: [operator === '+' ? count : -count] };
}

/**
 * Whether a grown branch may lie within `offset` bytes. Code in other conditional blocks may be left out of a build, so
 * its size is not counted.
 */
function spans({ statements }: Assembly, from: Statement, offset: number, grown: ReadonlySet<Statement>): boolean {
  const [step, opens, closes] = offset > 0 ? [1, '.ifc', '.endc'] : [-1, '.endc', '.ifc'];
  let [left, depth] = [Math.abs(offset), 0];
  for (let index = from.index + Math.min(step, 0); left > 0 && statements[index]; index += step) {
    const { syntax, size, kind } = statements[index];
    const name = syntax.operation?.lower;
    if (grown.has(statements[index])) return true;
    if (name === opens || (name === '.else' && depth === 0)) depth++;
    else if (name === closes) depth = Math.max(0, depth - 1);
    else if (depth === 0) left -= kind === 'skipped' ? (syntax.form?.size ?? 0) : size;
  }
  return false;
}

/** For each macro, how far the jumps in its body count from `$`. */
function offsetsByMacro(assembly: Assembly): Map<string, number[]> {
  const byName = new Map<string, number[]>();
  let current: number[] | undefined;
  for (const statement of assembly.statements) {
    const { syntax } = statement;
    if (syntax.operation?.lower === '.macro') {
      const name = macroHeader(syntax).name?.lower ?? '';
      byName.set(name, (current = byName.get(name) ?? []));
    } else if (syntax.operation?.lower === '.endm') current = undefined;
    const counted = current && countedTarget(assembly, statement);
    if (counted?.from === statement) current?.push(...counted.offsets);
  }
  return byName;
}

function countedJumpAcross(
  assembly: Assembly,
  grown: ReadonlySet<Statement>,
  kind: StatementKind,
): Statement | undefined {
  const inMacros = offsetsByMacro(assembly);
  return assembly.statements.find((statement) => {
    if (statement.kind !== kind) return false;
    const { from = statement, offsets = inMacros.get(statement.syntax.operation?.lower ?? '') } =
      countedTarget(assembly, statement) ?? {};
    return offsets?.some((offset) => spans(assembly, from, offset, grown));
  });
}

/** For each data statement, its first and last window. */
function dataWindows({ statements }: Assembly): { statement: Statement; first: number; last: number }[] {
  const windowOf = (address: number): number => Math.floor(address / WINDOW_SIZE);
  return statements
    .filter(({ kind, size }) => kind === 'data' && size > 0)
    .map((statement) => ({
      statement,
      first: windowOf(statement.address),
      last: windowOf(statement.address + statement.size - 1),
    }));
}

/** Finds data that lay inside one 64-byte window before the edit, and crosses a window's end after it. */
function splitData(before: Assembly, after: Assembly): Statement | undefined {
  const [old, current] = [dataWindows(before), dataWindows(after)];
  if (old.length !== current.length) return undefined;
  return old.find(({ first, last }, index) => {
    if (first === last && current[index].first !== current[index].last) return true;
    return old.at(index + 1)?.first === last && current[index].last !== current[index + 1].first;
  })?.statement;
}

function misfits({ diagnostics }: Assembly): number {
  return diagnostics.filter(({ code }) => ['overlap', 'rom-range', 'reserved-rom'].includes(code)).length;
}

/** Several hazards as one clause. */
export function allOf(hazards: readonly (string | undefined)[]): string | undefined {
  return hazards.filter(Boolean).join(', and ') || undefined;
}

/** What to check by hand once the `grown` branches are longer, if anything. */
export function growthHazard(before: Assembly, after: Assembly, grown: readonly Statement[]): string | undefined {
  const [jump, data] = [countedJumpAcross(before, new Set(grown), 'skipped'), splitData(before, after)];
  return allOf([
    jump && `the skipped jump at ${placeOf(jump)} may count across it`,
    data && `the data at ${placeOf(data)} then crosses a 64-byte window`,
    misfits(after) > misfits(before) ? 'the code then no longer fits its place' : undefined,
  ]);
}

/** Like `growthHazard`, for an edit that does not correct targets such as `$+5` in assembled jumps either. */
export function resizeHazard(before: Assembly, after: Assembly, resized: readonly Statement[]): string | undefined {
  const jump = countedJumpAcross(before, new Set(resized), 'instruction');
  return allOf([jump && `the jump at ${placeOf(jump)} may count across it`, growthHazard(before, after, resized)]);
}
