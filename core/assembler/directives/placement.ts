import { MAX_ROM_SIZE, PAGE_SIZE, programAddress, WINDOW_SIZE } from '../../isa/memory-map';
import { hex, plural } from '../../text/numbers';
import type { Statement } from '../assembly';
import type { AssemblyContext } from '../context';
import { VECTOR_SECTION } from '../location';
import { soleToken } from '../parse/syntax';
import { ROM_OFFSET } from '../values/value-ranges';
import { type DirectiveHandler, layoutValue, reportUsage } from './handler';

const LAST_PAGE = MAX_ROM_SIZE / PAGE_SIZE - 1;

export const org: DirectiveHandler = (context, statement, directive) => {
  const { location } = context;
  const max = location.end - location.base - 1;
  const inSection = {
    min: 0,
    max,
    expected: `an offset within section ${location.section} (0 to ${hex(max)}, from its base at ${hex(location.base, 3)})`,
  };
  const offset = layoutValue(context, statement, directive, location.section === undefined ? ROM_OFFSET : inSection);
  if (offset !== undefined) location.moveTo(offset);
};

export const section: DirectiveHandler = (context, statement, directive) => {
  const expected = `a section (0 to ${LAST_PAGE}, or ${VECTOR_SECTION} for the vectors)`;
  const number = layoutValue(context, statement, directive, { min: 0, max: VECTOR_SECTION, expected });
  if (number === undefined) return;
  if (number <= LAST_PAGE || number === VECTOR_SECTION) context.location.enterSection(number, context.device.rom.start);
  else context.report.add('value-range', statement, statement.syntax.operands[0], `${number} is not ${expected}.`);
};

export const block: DirectiveHandler = (context, statement, directive) => {
  statement.kind = 'reserve';
  statement.size = layoutValue(context, statement, directive, ROM_OFFSET) ?? 0;
  context.location.address += statement.size;
};

export function checkWindowClosed(context: AssemblyContext): void {
  const open = context.openWindow;
  if (open?.syntax.operation)
    context.report.add('unbalanced-block', open, open.syntax.operation, 'This .window has no .windowend.');
}

const asksToFit = ({ syntax: { operands } }: Statement): boolean =>
  operands.length === 1 && soleToken(operands[0])?.lower === 'fit';

/**
 * If the data since `.window fit` would cross a window's end, moves it to the start of the next window, as ST's linker
 * would.
 */
function fitWindow({ location, statements, symbols }: AssemblyContext, open: Statement): void {
  const [room, size] = [WINDOW_SIZE - (open.address % WINDOW_SIZE), location.address - open.address];
  const moved = statements.slice(open.index);
  const isPlaced = moved.some(
    ({ kind, syntax }) => kind === 'directive' && ['.org', '.section'].includes(syntax.operation?.lower ?? ''),
  );
  if (size <= room || size > WINDOW_SIZE || isPlaced) return;
  location.address += room;
  for (const statement of moved) {
    statement.address += room;
    const label = statement.syntax.label && symbols.own.exactly(statement.syntax.label);
    if (label?.kind === 'label' && label.statement === statement)
      [label.address, label.value] = [statement.address, programAddress(statement.address)];
  }
}

export const window: DirectiveHandler = (context, statement, directive) => {
  if (statement.syntax.operands.length > 0 && !asksToFit(statement)) reportUsage(context, statement, directive);
  checkWindowClosed(context);
  context.openWindow = statement;
};

export const windowEnd: DirectiveHandler = (context, statement, directive) => {
  const open = context.openWindow;
  context.openWindow = undefined;
  if (!open)
    return context.report.add('unbalanced-block', statement, directive, 'This .windowend has no .window before it.');
  if (asksToFit(open)) fitWindow(context, open);
  const inside = context.statements.slice(open.index).filter(({ kind, size }) => kind !== 'reserve' && size > 0);
  if (inside.length === 0) return;
  const [first, last] = [inside[0], inside[inside.length - 1]];
  const size = last.address + last.size - first.address;
  if ((first.address % WINDOW_SIZE) + size <= WINDOW_SIZE) return;
  const advice = size > WINDOW_SIZE ? 'Split it.' : 'Put .block 64-$%64 before it.';
  const message = `This data (${plural(size, 'byte')} at ${hex(first.address, 3)}) does not stay inside one 64-byte window. ${advice}`;
  context.report.add('window-crossing', open, open.syntax.operation ?? directive, message);
};
