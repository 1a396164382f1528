import { MAX_ROM_SIZE } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { AssemblyContext } from '../context';
import type { DraftStatement } from '../draft';
import { stringBytes, unquoted } from '../parse/strings';
import { type Operand, soleToken } from '../parse/syntax';
import { BYTE, valueInRange, type ValueRange, WORD } from '../values/value-ranges';
import { type DirectiveHandler, reportUsage } from './handler';

/** A piece of data whose size is known now, and whose bytes are known once all symbols are. */
interface Item {
  readonly size: number;
  bytes(): readonly number[] | undefined;
}

function itemOf(context: AssemblyContext, statement: DraftStatement, operand: Operand, width: 1 | 2): Item {
  const token = soleToken(operand);
  if (token?.kind === 'string' && width === 1) {
    const bytes = context.accept(stringBytes(token, context.encodingOf(token.file)), statement);
    return { size: bytes?.length ?? unquoted(token).length, bytes: () => bytes };
  }
  return {
    size: width,
    bytes() {
      const expression = context.parse(operand, statement);
      const value = expression && valueInRange(context, statement, expression, width === 1 ? BYTE : WORD);
      return value === undefined ? undefined : [value & 0xff, (value >> 8) & 0xff].slice(0, width);
    },
  };
}

function data(width: 1 | 2, terminator: readonly number[]): DirectiveHandler {
  return (context, statement, directive) => {
    statement.kind = 'data';
    if (statement.syntax.operands.length === 0) return reportUsage(context, statement, directive);
    const items = statement.syntax.operands.map((operand) => itemOf(context, statement, operand, width));
    context.place(
      statement,
      items.reduce((size, item) => size + item.size, terminator.length),
    );
    context.later.push(() => {
      const bytes = [...items.flatMap((item) => item.bytes() ?? []), ...terminator];
      if (bytes.length === statement.size) statement.bytes = bytes;
    });
  };
}

export const bytes = data(1, []);
export const words = data(2, []);
export const terminatedText = data(1, [0]);

export const ROM_ADDRESS: ValueRange = {
  min: 0,
  max: MAX_ROM_SIZE - 1,
  expected: `an address in ROM (0 to ${hex(MAX_ROM_SIZE - 1)})`,
};

export const fill: DirectiveHandler = (context, statement, directive) => {
  const { operands } = statement.syntax;
  if (operands.length < 3) return reportUsage(context, statement, directive);
  context.later.push(() => {
    const values = operands.map((operand, index) => {
      const expression = context.parse(operand, statement);
      return expression && valueInRange(context, statement, expression, index < 2 ? ROM_ADDRESS : BYTE);
    });
    if (!values.every((value) => value !== undefined)) return;
    const [first, last, ...pattern] = values;
    if (last >= first) context.fills.push({ first, last, pattern });
    else
      context.report.add(
        'value-range',
        statement,
        operands[1],
        `${hex(last)} lies before the first address, ${hex(first)}.`,
      );
  });
};
