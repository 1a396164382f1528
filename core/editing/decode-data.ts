import { Survey } from '../analysis';
import type { Statement } from '../assembler/assembly';
import { statementSpan, type SourceMap } from '../assembler/source-map';
import { dataLine } from '../disassembler/data-text';
import { LISTING_MARK } from '../disassembler/disassemble';
import { instructionText } from '../disassembler/instruction-text';
import { labelName } from '../disassembler/recovery/labels';
import { imageCode } from '../disassembler/recovery/trace-code';
import { isInWindow } from '../disassembler/slicing/data-flow';
import type { Instruction } from '../isa/decode';
import { fallsThrough } from '../isa/form';
import { programAddress } from '../isa/memory-map';
import { dataName } from '../program/data-names';
import type { Program } from '../program/program';
import { lineEndOf } from '../text/source-file';
import type { TextEdit } from './text-edit';

const CODE_COLUMN = 10;

interface Decoded {
  readonly instruction: Instruction;
  /** The physical address of the target. */
  readonly target: number | undefined;
}

/**
 * Whether a line is data made of plain numbers or text. A line that names a symbol is a pointer, and so cannot be code.
 */
const isPlainData = (statement: Statement | undefined): statement is Statement =>
  statement?.kind === 'data' &&
  !statement.origin &&
  statement.syntax.operands.every(({ tokens }) => tokens.length === 1 && tokens[0].kind !== 'word');

/**
 * Decodes the data from `entry` on as instructions. Undefined if any path meets an illegal opcode, an unknown target or
 * other bytes.
 */
function codeFrom(program: Program, map: SourceMap, entry: number): Map<number, Decoded> | undefined {
  const survey = new Survey(imageCode(program), [entry]);
  const isKnown = (address: number): boolean => map.statementAt(address)?.kind === 'instruction';
  const lines = map.assembly.statements.filter(isPlainData);
  const isData = (address: number): boolean =>
    lines.some((line) => address >= line.address && address < line.address + line.size);
  const [found, taken] = [new Map<number, Decoded>(), new Set<number>()];
  for (const node of survey.from(survey.tests, ({ address }) => isKnown(address))) {
    const { address, instruction, successors } = node;
    if (isKnown(address) || found.has(address)) continue;
    const places = Array.from({ length: instruction.form.size }, (_, index) => address + index);
    const isLost =
      (fallsThrough(instruction.form) && !successors?.following) ||
      (instruction.target !== undefined && successors?.targets.length !== 1);
    if (isLost || places.some((place) => taken.has(place) || !isData(place))) return undefined;
    for (const place of places) taken.add(place);
    found.set(address, { instruction, target: successors?.targets.at(0)?.address });
  }
  // Refuse if a label lies inside one of the new instructions, since it would be lost.
  return found.size > 0 && [...taken].every((place) => found.has(place) || !map.labelAt(place)) ? found : undefined;
}

/** For a line of data in a listing: turns it, and the data that it leads to, into instructions with the same bytes. */
export function decodeAsCode(
  program: Program,
  map: SourceMap,
  start: Statement | undefined,
): { edits: TextEdit[]; hazard: string | undefined } | undefined {
  const source = start && map.assembly.files.get(start.file);
  if (!isPlainData(start) || start.syntax.operation?.lower !== '.byte' || !source?.text.startsWith(`; ${LISTING_MARK}`))
    return undefined;
  const code = codeFrom(program, map, start.address);
  if (!code) return undefined;
  const isNop = (address: number, { instruction, target }: Decoded): boolean =>
    instruction.form.size === 1 && target === address + 1;
  const targets = [...code].flatMap(([address, one]) => (isNop(address, one) ? [] : (one.target ?? [])));
  const added = new Map<number, string>();
  for (const address of [start.address, ...targets].filter((place) => !map.labelAt(place))) {
    let name = labelName(address === start.address ? 'sub' : 'loc', address);
    while (map.assembly.lookup(name)) name += '_';
    added.set(address, name);
  }
  const nameAt = (address = -1): string | undefined => map.labelAt(address)?.name ?? added.get(address);
  const textOf = (address: number, { instruction, target }: Decoded): string =>
    instructionText(instruction, programAddress(address), {
      data: (data) =>
        [dataName(program, data)?.toLowerCase(), dataName(program, data)].find(
          (name) => name && map.assembly.lookup(name)?.definition?.text === name,
        ),
      bit: () => undefined,
      target: () => nameAt(target),
    });
  const lineOf = (label: string | undefined, text: string): string =>
    `${(label ?? '').padEnd(CODE_COLUMN - 1)} ${text}`;
  const covers = (place: number): boolean =>
    [0, 1, 2].some((back) => (code.get(place - back)?.instruction.form.size ?? 0) > back);

  const rewritten = (statement: Statement): string => {
    const [lines, end] = [[] as string[], statement.address + statement.size];
    for (let address = statement.address; address < end; address++) {
      const [decoded, label] = [
        code.get(address),
        address === statement.address ? (statement.syntax.label?.text ?? added.get(address)) : added.get(address),
      ];
      if (decoded) lines.push(lineOf(label, textOf(address, decoded)));
      if (covers(address)) continue;
      let stop = address;
      while (stop < end && !covers(stop)) stop++;
      const { size, directive } = dataLine(program.image.bytes.subarray(address, stop));
      lines.push(lineOf(label, directive));
      address += size - 1;
    }
    return lines.join(lineEndOf(source.text));
  };
  const edits = map.assembly.statements.flatMap((statement): TextEdit[] => {
    const { address, size, kind, text, syntax } = statement;
    const span = { ...statementSpan(statement), start: 0 };
    if (kind === 'data' && Array.from({ length: size }, (_, index) => address + index).some(covers))
      return [{ span, text: rewritten(statement) }];
    const label = kind === 'instruction' && !syntax.label ? added.get(address) : undefined;
    return label ? [{ span: { ...span, end: text.search(/\S/) }, text: lineOf(label, '') }] : [];
  });
  const mayReadRom = [...code.values()].some(
    ({ instruction: { form, data } }) => form.access === 'read' && (form.mode === 'indirect' || isInWindow(data ?? 0)),
  );
  const hazard = mayReadRom || [...code.values()].some(({ instruction }) => instruction.data === program.device.drwr);
  return {
    edits,
    hazard: hazard ? 'its addresses of tables stay numbers, which disasm --entry would trace' : undefined,
  };
}
