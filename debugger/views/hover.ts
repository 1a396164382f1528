import { labelIn } from '../../core/analysis';
import type { Statement } from '../../core/assembler/assembly';
import { lexLine } from '../../core/assembler/parse/lexer';
import { type Token, tokensText } from '../../core/assembler/parse/syntax';
import { dataKindAt } from '../../core/devices/data-space';
import { type CompiledExpression, constant, dataInput, fixedPlace } from '../../core/expressions/compiled';
import { compileArgument, NOWHERE, orThrow, pointerIn } from '../../core/expressions/expressions';
import { bankAt, type ByteAddress, dataAddress, readByte, whyNoByte } from '../../core/expressions/memory';
import { isData } from '../../core/expressions/names';
import { typedLine } from '../../core/expressions/typed-operands';
import { compileWatch } from '../../core/expressions/watch';
import { WINDOW_SIZE, WINDOW_START } from '../../core/isa/memory-map';
import { namedOperand } from '../../core/program/named-operands';
import { macroOf, valueAt } from '../../core/program/names-at';
import { InputError } from '../../core/text/input-error';
import type { Session } from '../session/session';
import { callStack } from './call-stack';
import { type Evaluation, evaluationOf } from './evaluation';

/** Where the pointer is, in the file as it was built. */
export interface HoverPlace {
  readonly file: string;
  readonly line: number;
  readonly column: number | undefined;
}

const sameText = (left: readonly Token[], right: readonly Token[]): boolean =>
  tokensText(left).toLowerCase() === tokensText(right).toLowerCase();

/** The index of the operand under the pointer. Without a column, it is the first operand with this text. */
function operandIndex({ text }: Statement, tokens: readonly Token[], column: number | undefined): number {
  return typedLine(text).operands.findIndex((operand) =>
    column === undefined
      ? sameText(operand, tokens)
      : operand.some(({ start, end }) => start <= column && column < end),
  );
}

/**
 * The byte of an `rr` operand. The next instruction to run uses the selected bank and window, and any other those that
 * its names imply.
 */
function operandByte(session: Session, statement: Statement, index: number): ByteAddress {
  const { machine, program, scope } = session;
  const { assembly } = program.source;
  const address = statement.values[index] ?? 0;
  const base = namedOperand(assembly, statement)?.symbol;
  const own = dataAddress(address, base && scope.banks?.get(base));
  if (statement.address === machine.address) {
    const selected = dataAddress(address);
    return bankAt(machine, own) === bankAt(machine, selected) ? own : selected;
  }
  const table = labelIn(assembly, statement.syntax.operands[index], '.d')?.address;
  return table !== undefined && dataKindAt(program.device, address) === 'window'
    ? { space: 'rom', address: table - (table % WINDOW_SIZE) + address - WINDOW_START }
    : own;
}

function show(session: Session, expression: CompiledExpression, remark = ''): Evaluation {
  const evaluation = evaluationOf(session, { expression });
  return { ...evaluation, value: evaluation.value + remark };
}

/** A number, which may be the address of a variable. */
function showNumber(session: Session, statement: Statement, tokens: readonly Token[]): Evaluation {
  const value = orThrow(compileArgument(tokens, NOWHERE, { ...session.scope, statement, meansAddresses: true }));
  const isAddress = isData(value.base) && value.base.value === value.constant;
  return show(session, value, isAddress ? `, the address of ${value.base?.name}` : '');
}

function showOperand(session: Session, statement: Statement, index: number): Evaluation {
  const { form, syntax, values, target } = statement;
  const { machine, program, scope } = session;
  const { tokens } = syntax.operands[index];
  const [kind, value = 0] = [form?.operands[index], values[index]];
  if (kind === 'rr') {
    const base = namedOperand(program.source.assembly, statement)?.symbol;
    return show(session, dataInput(NOWHERE, fixedPlace(operandByte(session, statement, index), base)));
  }
  if (kind === 'b') {
    const at = operandByte(session, statement, index + 1);
    const byte = tokensText(syntax.operands[index + 1].tokens);
    const state = whyNoByte(machine, at) ? '' : `; that bit of ${byte} is ${(readByte(machine, at) >> value) & 1}`;
    return show(session, constant(value), state);
  }
  if (kind === 'nn') {
    const named = tokens.length === 1 ? scope.lookup(tokens[0].text) : undefined;
    return show(session, constant(value), isData(named) ? `, the address of ${named.name}` : '');
  }
  if (target !== undefined && index === syntax.operands.length - 1) return show(session, constant(target));
  return show(session, orThrow(compileArgument(tokens, NOWHERE, { ...scope, map: undefined, statement })));
}

function hoverIn(session: Session, statement: Statement, text: string, column: number | undefined): Evaluation {
  const { tokens } = lexLine(text);
  const { kind, form, syntax } = statement;
  const index = operandIndex(statement, tokens, column);
  const isOperand = index >= 0 && index < syntax.operands.length;
  const isWhole = isOperand && sameText(typedLine(statement.text).operands[index], tokens);
  if (isWhole && (kind === 'instruction' || kind === 'macro-call')) return showOperand(session, statement, index);
  const isValue = isOperand && tokens.length === 1 && (form?.operands[index] === 'nn' || kind === 'data');
  if (isValue) return showNumber(session, statement, tokens);
  // The name that a .set assigns stands for the new value.
  const assigned = !isOperand && syntax.label?.text === text ? session.scope.lookup(text) : undefined;
  const value = assigned?.reassignable ? valueAt(assigned, { index: statement.index + 1 }) : undefined;
  if (value !== undefined) return show(session, constant(value));
  return evaluationOf(session, compileWatch(text, { ...session.scope, statement }));
}

/**
 * The statements of a line, one for each time that it was assembled. In a macro that is running, only that expansion
 * counts.
 */
function statementsAt(session: Session, { file, line }: HoverPlace, frame: Statement | undefined): Statement[] {
  const { source: map } = session.program;
  const all = map.statementsOnLine(file, line).filter(({ kind }) => kind !== 'macro-body' && kind !== 'skipped');
  for (const running of [frame, ...callStack(session).map(({ statement }) => statement)]) {
    if (!running) continue;
    const call = map.callOf(running);
    const header = macroOf(map, call)?.statement;
    if (header && all.includes(header)) return [running];
    const same = call && all.find(({ origin }) => origin === running.origin);
    if (same) return [same];
    const inside = running.kind === 'macro-call' && all.find((statement) => map.callOf(statement) === running);
    if (inside) return [inside];
  }
  return all;
}

/**
 * Guesses the statement, for editors that do not say where the pointer is: the stopped line if it fits, and else any
 * with this data operand.
 */
function guessStatement({ program }: Session, text: string, frame: Statement | undefined): Statement | undefined {
  const { tokens } = lexLine(text);
  if (tokens.length === 1 || (frame && operandIndex(frame, tokens, undefined) >= 0)) return frame;
  const isSpelledSo = ({ form, syntax }: Statement): boolean =>
    form?.operands.some((kind, index) => kind === 'rr' && sameText(syntax.operands[index].tokens, tokens)) ?? false;
  return program.source.assembly.statements.find(isSpelledSo) ?? frame;
}

/** What the text means in the instruction under the pointer. `frame` is the statement of the selected frame. */
export function hover(
  session: Session,
  text: string,
  place: HoverPlace | undefined,
  frame: Statement | undefined,
): Evaluation {
  const pointer = pointerIn(lexLine(text).tokens);
  if (pointer) return evaluationOf(session, compileWatch(`[${pointer}]`, session.scope));
  const statements = place ? statementsAt(session, place, frame) : [guessStatement(session, text, frame) ?? []].flat();
  if (statements.length === 0) return evaluationOf(session, compileWatch(text, session.scope));
  const [first, ...others] = statements.map((statement) => hoverIn(session, statement, text, place?.column));
  if (others.some(({ value }) => value !== first.value))
    throw new InputError(`'${text}' differs between the uses of this macro, and none of them is running.`);
  return first;
}
