import type { Assembly, Statement } from '../assembler/assembly';
import { operandText } from '../assembler/directives/handler';
import { tokensText } from '../assembler/parse/syntax';
import { macroCalls } from '../assembler/source-map';
import { hex, hexBytes, hexDigits } from '../text/numbers';
import { fileName, placeOf } from '../text/source-file';
import { describeUsage, romUsage } from './usage';
import { alignColumns } from './table';

const BYTES_PER_ROW = 4;

/** A line of a macro, with its arguments in place. */
export function expandedText({ syntax: { label, operation, operands } }: Statement): string {
  const text = `${operation?.text ?? ''} ${operands.map(({ tokens }) => tokensText(tokens)).join(',')}`;
  return `${(label?.text ?? '').padEnd(7)} ${text}`.trimEnd();
}

function row(address: string, bytes: string, cycles: string, line: string, mark: string, text: string): string {
  return `${address.padEnd(4)}  ${bytes.padEnd(BYTES_PER_ROW * 3 - 1)}  ${cycles.padStart(3)}  ${line.padStart(5)} ${mark.padEnd(2)} ${text}`.trimEnd();
}

function statementRows(statement: Statement): string[] {
  const { address, bytes, form, kind, line, size, syntax } = statement;
  const inMacro = macroCalls(statement).length > 0;
  if (inMacro && (kind === 'skipped' || (!syntax.label && !syntax.operation))) return [];
  const hasPlace = size > 0 || kind === 'macro-call' || (kind === 'blank' && syntax.label);
  const chunk = (offset: number): string => hexBytes(bytes.slice(offset, offset + BYTES_PER_ROW));
  const mark = inMacro ? '+' : kind === 'skipped' ? '-' : '';
  const rows = [
    row(
      hasPlace ? hexDigits(address, 4) : '',
      chunk(0),
      String(form?.cycles ?? ''),
      String(line + 1),
      mark,
      inMacro ? expandedText(statement) : statement.text,
    ),
  ];
  for (let offset = BYTES_PER_ROW; offset < bytes.length; offset += BYTES_PER_ROW)
    rows.push(row(hexDigits(address + offset, 4), chunk(offset), '', '', '', ''));
  return rows;
}

/** Each line with its physical address, bytes and cycles. `+` marks a macro's expansion and `-` a skipped line. */
export function formatListing(assembly: Assembly): string {
  const title = assembly.statements.find(
    ({ kind, syntax }) => kind === 'directive' && syntax.operation?.lower === '.title',
  );
  const lines = [
    `${title ? operandText(title) : fileName(assembly.root)}: ${assembly.device.name}, ROM ${describeUsage(romUsage(assembly))}`,
    '',
    row('Addr', 'Bytes', 'Cyc', 'Line', '', 'Source'),
  ];
  let file = assembly.root;
  for (const statement of assembly.statements) {
    if (statement.file !== file && statement.origin?.kind !== 'macro') {
      file = statement.file;
      lines.push(`---- ${fileName(file)}`);
    }
    lines.push(...statementRows(statement));
  }
  return `${lines.join('\n')}\n`;
}

export function formatSymbolTable({ symbols }: Assembly): string {
  const rows = symbols
    .filter(({ kind, definition }) => kind !== 'macro' && (definition || kind === 'constant'))
    .sort((left, right) => left.name.localeCompare(right.name, 'en'))
    .map(({ name, kind, value = 0, address, definition }) => [
      name,
      kind,
      address === undefined ? hex(value) : hex(address, 3),
      definition ? placeOf(definition) : '',
    ]);
  return `${alignColumns([['Name', 'Kind', 'Value', 'Defined at'], ...rows]).join('\n')}\n`;
}
