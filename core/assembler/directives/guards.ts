// Directives that place nothing, and fail or warn when a patch has disturbed what the program relies on.
import { crcOf } from '../../image/crc';
import { programAddress } from '../../isa/memory-map';
import { hex, hexLiteral, plural } from '../../text/numbers';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import { statementSpan } from '../source-map';
import { valueInRange, type ValueRange, WORD } from '../values/value-ranges';
import { ROM_ADDRESS } from './data';
import { type DirectiveHandler, reportUsage } from './handler';

export const MAKE_ROOM = 'To make room, move a routine or a text that is not pinned to free ROM, with .org.';

type Check = (context: AssemblyContext, statement: Statement, values: readonly number[]) => void;

function guard(ranges: readonly ValueRange[], check: Check): DirectiveHandler {
  return (context, statement, directive) => {
    const { operands } = statement.syntax;
    if (operands.length !== ranges.length) return reportUsage(context, statement, directive);
    context.hasGuards = true;
    context.later.push(() => {
      const values = operands.map((operand, index) => {
        const expression = context.parse(operand, statement);
        return expression && valueInRange(context, statement, expression, ranges[index]);
      });
      if (!values.every((value) => value !== undefined)) return;
      if (values.length === 1 || values[1] >= values[0]) return check(context, statement, values);
      const message = `${hex(values[1])} lies before the first address, ${hex(values[0])}.`;
      context.report.add('value-range', statement, operands[1], message);
    });
  };
}

export const pin = guard([ROM_ADDRESS], (context, statement, [wanted]) => {
  const [operand] = statement.syntax.operands;
  // A label's value is a PC and not a physical address, so compare with the PC when the operand has a name in it.
  const isRelative = operand.tokens.some(({ kind }) => kind === 'word');
  const shift = (isRelative ? programAddress(statement.address) : statement.address) - wanted;
  const earlier = context.pinShift;
  context.pinShift = { shift, origin: context.statements.slice(0, statement.index).findLastIndex(isOrigin) };
  // One edit shifts all the `.pin` lines after it by the same amount, so report only the first.
  if (shift === 0 || (earlier?.shift === shift && earlier.origin === context.pinShift.origin)) return;
  const change = `What stands above this line is ${plural(Math.abs(shift), 'byte')} ${shift > 0 ? 'longer' : 'shorter'} than it must be`;
  const message = isRelative
    ? `${change}: the code finds these bytes by their distance or their count. Keep the length, or correct that code and then this line.`
    : `${change}: not every address of it could be traced, so each byte must keep its place. Keep the length. ${MAKE_ROOM}`;
  context.report.add('pinned-data', statement, statementSpan(statement), message);
});

function isOrigin({ syntax: { operation } }: Statement): boolean {
  return operation?.lower === '.org' || operation?.lower === '.window';
}

export const reserve = guard([ROM_ADDRESS, ROM_ADDRESS], (context, statement, [first, last]) => {
  const intruder = context.statements.find(
    ({ kind, address, size }) =>
      (kind === 'instruction' || kind === 'data') && address <= last && address + size > first,
  );
  if (!intruder) return;
  const message = `This line gets into ${hex(first, 3)}-${hex(last, 3)}, which the program may read as it is. ${MAKE_ROOM} If you know that the program never reads there, narrow the .reserve.`;
  const related = [{ span: statementSpan(statement), message: 'It is reserved here' }];
  context.report.add('pinned-data', intruder, statementSpan(intruder), message, { related });
});

export const crc = guard([ROM_ADDRESS, ROM_ADDRESS, WORD], (context, statement, [first, last, wanted]) =>
  context.imageChecks.push(({ bytes }) => {
    const now = crcOf(bytes.subarray(first, last + 1));
    if (now === wanted) return;
    const [span, text] = [statement.syntax.operands[2], hexLiteral(now, 4)];
    const message = `The program may read its own bytes at ${hex(first, 3)}-${hex(last, 3)}, and they have changed. If it checks their sum, correct that. Then write ${text} here.`;
    const suggestions = [{ title: `Accept the change: ${text}`, span, text }];
    context.report.add('self-check', statement, span, message, { suggestions });
  }),
);
