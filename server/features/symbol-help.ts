import { namesOf, type Routine } from '../../core/analysis';
import type { Statement, SymbolInfo } from '../../core/assembler/assembly';
import { definesName } from '../../core/assembler/parse/directive-table';
import { commentOf } from '../../core/assembler/source-map';
import { dataKindAt, registerAt } from '../../core/devices/data-space';
import { pageOf, PROGRAM_SPACE_SIZE } from '../../core/isa/memory-map';
import { REGISTER_ADDRESS } from '../../core/isa/registers';
import { codeBlock, escapeMarkdown, paragraphs } from '../../core/reference/markdown';
import { registerHelp } from '../../core/reference/register-help';
import { hex } from '../../core/text/numbers';
import { fileName } from '../../core/text/source-file';
import type { Project } from '../workspace/project';
import { describeRoutine, proofHelp } from './code-lens';

const MOST_COMMENT_LINES = 12;

const CPU_REGISTERS: ReadonlyMap<number, string> = new Map([
  [REGISTER_ADDRESS.a, 'The accumulator: one side of every `ld`, and the result of all arithmetic.'],
  ...(['x', 'y'] as const).map(
    (name) =>
      [
        REGISTER_ADDRESS[name],
        `A pointer: \`(${name})\` is the byte that it points at. \`ld\`, \`inc\` and \`dec\` reach it in one byte.`,
      ] as const,
  ),
  ...(['v', 'w'] as const).map(
    (name) => [REGISTER_ADDRESS[name], 'A byte of RAM that `ld`, `inc` and `dec` reach in one byte.'] as const,
  ),
]);

/** `122 = 7Ah = 01111010b = 'z'` */
export function numberHelp(value: number): string {
  const byte = value >= -128 && value < 0 ? value & 0xff : value;
  const binary = byte >= 0 && byte <= 0xffff ? `${byte.toString(2).padStart(byte > 0xff ? 16 : 8, '0')}b` : undefined;
  const character = value >= 0x20 && value < 0x7f ? escapeMarkdown(`'${String.fromCharCode(value)}'`) : undefined;
  return [value, hex(byte), binary, character].filter((text) => text !== undefined).join(' = ');
}

/** The comment lines just above a definition, and the comment on its own line. */
function commentAt({ assembly }: Project, statement: Statement): string {
  const isCode = !definesName(statement.syntax.operation?.lower) || statement.syntax.operation?.lower === '.macro';
  const lines = [commentOf(statement)];
  for (
    let index = statement.index - 1;
    index >= 0 && lines.length < MOST_COMMENT_LINES && (isCode || lines[0] === undefined || lines.length > 1);
    index--
  ) {
    const above = assembly.statements[index];
    if (above.kind !== 'blank' || above.syntax.label || above.commentStart < 0 || above.file !== statement.file) break;
    lines.unshift(commentOf(above));
  }
  // Leave out lines that are only decoration, such as rows of stars.
  return lines
    .filter((line) => line && /[\p{L}\p{N}]/u.test(line))
    .map((line = '') => escapeMarkdown(line.replace(/^;+/, '').trim()))
    .join('  \n');
}

function dataHelp({ assembly: { device } }: Project, { value, bank, register }: SymbolInfo): string | undefined {
  if (value === undefined) return undefined;
  const hardware = register ?? registerAt(device, value);
  const places = {
    ram: 'RAM',
    bank: bank === undefined ? 'the selected bank' : `bank ${bank}`,
    window: 'the ROM window',
    register: 'a register',
    unmapped: 'not modelled',
    missing: `not on the ${device.name}`,
  };
  return paragraphs(
    `Data address ${hex(value)}: ${hardware?.name ?? places[dataKindAt(device, value)]}`,
    CPU_REGISTERS.get(value),
    hardware && registerHelp(hardware),
  );
}

function routineHelp(project: Project, routine: Routine): string {
  const { analysis } = project;
  const { inputs, changes } = namesOf(
    analysis,
    routine.kind === 'reset' ? undefined : analysis.findings.signatureOf(routine),
  );
  const list = (title: string, names: readonly string[]): string =>
    `**${title}** ${escapeMarkdown(names.join(', ') || 'nothing')}`;
  return paragraphs(
    describeRoutine(project, routine, escapeMarkdown),
    routine.kind === 'reset' ? proofHelp(project, routine) : `${list('Takes', inputs)}  \n${list('Changes', changes)}`,
  );
}

function valueHelp(project: Project, symbol: SymbolInfo, value: number | undefined): string | undefined {
  const { kind, address = 0, field, register } = symbol;
  if (kind === 'variable' || kind === 'register') return dataHelp(project, symbol);
  if (kind === 'parameter') return 'A parameter of this macro.';
  if (kind === 'bit')
    return `Bit ${value} of ${register?.name}: ${field?.description}.${field?.meanings?.length === 2 ? ` 0: ${field.meanings[0]}; 1: ${field.meanings[1]}.` : ''}`;
  if (kind !== 'label') return value === undefined ? undefined : numberHelp(value);
  const routine = project.routines.find((candidate) => candidate.address === address);
  const paged = address >= PROGRAM_SPACE_SIZE ? ` (page ${pageOf(address)}, seen at ${hex(value ?? 0, 3)})` : '';
  return paragraphs(
    `ROM address ${hex(address, 3)}${paged}`,
    routine && project.isAnalysed && routineHelp(project, routine),
  );
}

/** `value` is the symbol's value at the place in question. */
export function symbolHelp(project: Project, symbol: SymbolInfo, value = symbol.value, here?: string): string {
  const { statement, name, kind } = symbol;
  const code =
    statement &&
    kind !== 'label' &&
    statement.text
      .slice(0, statement.commentStart < 0 ? undefined : statement.commentStart)
      .trim()
      .replace(/\s+/g, ' ');
  return paragraphs(
    codeBlock([code ? (code.startsWith('.') ? ` ${code}` : code) : name]),
    valueHelp(project, symbol, value),
    statement && kind !== 'parameter' && commentAt(project, statement),
    statement &&
      here !== undefined &&
      statement.file !== here &&
      `Defined in ${escapeMarkdown(fileName(statement.file))}, line ${statement.line + 1}.`,
  );
}
