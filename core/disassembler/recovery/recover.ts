import type { Instruction } from '../../isa/decode';
import { MAX_ROM_SIZE, PAGE_SIZE, WINDOW_SIZE } from '../../isa/memory-map';
import type { Program } from '../../program/program';
import { dataLine } from '../data-text';
import { type Filling, findFill } from './fill';
import { nameLabels } from './labels';
import { Tracer } from './origins';
import { pageReferences, pinnedCode } from './pages';
import { Pointers } from './pointers';
import { type Extent, type Reference, Tables } from './tables';
import { isInVectors, traceCode, type TracedCode } from './trace-code';

/** What becomes one line: an instruction, or some data. */
export type Piece = { readonly address: number; readonly size: number } & (
  { readonly instruction: Instruction } | { readonly instruction?: undefined; readonly directive: string }
);

/** Data that must stay in one window. From `end` to `reach` there is fill that an index may get to. */
export interface Group extends Extent {
  readonly reach: number;
}

/** All that a source would have said of an image, as far as it can be found out. Addresses are physical. */
export interface Recovery {
  readonly program: Program;
  readonly code: TracedCode;
  /** In order of address. Fill has none. */
  readonly pieces: readonly Piece[];
  readonly labels: ReadonlyMap<number, string>;
  /** By the address of the instruction whose constant, or address in the window, it stands for. */
  readonly references: ReadonlyMap<number, Reference>;
  readonly groups: readonly Group[];
  readonly filling: Filling;
  readonly surelyRead: ReadonlySet<number>;
  /** Why a piece must stay where it is, if it must. */
  pinOf(piece: Piece): string | undefined;
}

/** Takes the fill off the end of a group, but for the zero that may end a text. */
function trimmed(
  { bytes }: Program['image'],
  { start, end: reach }: Extent,
  isKept: (address: number) => boolean,
  { isFilled, byte }: Filling,
): Group {
  let end = reach;
  while (end > start + 1 && isFilled[end - 1] && bytes[end - 1] === byte && !isKept(end - 1)) end--;
  return { start, end: end < reach && byte === 0 && bytes[end - 1] >= 0x20 ? end + 1 : end, reach };
}

function piecesOf(
  { image }: Program,
  { instructions }: TracedCode,
  isFilled: Uint8Array,
  breaks: ReadonlySet<number>,
): Piece[] {
  const pieces: Piece[] = [];
  const isShown = (address: number): boolean => image.written[address] === 1 && !isFilled[address];
  const startsLine = (address: number): boolean =>
    breaks.has(address) ||
    instructions.has(address) ||
    address % PAGE_SIZE === 0 ||
    (isInVectors(address) && address % 2 === 0);
  for (let address = 0; address < MAX_ROM_SIZE; address++) {
    if (!isShown(address)) continue;
    const instruction = instructions.get(address);
    let end = address + 1;
    while (!instruction && end < address + WINDOW_SIZE && isShown(end) && !startsLine(end)) end++;
    const piece = instruction
      ? { address, size: instruction.form.size, instruction }
      : { address, ...dataLine(image.bytes.subarray(address, end)) };
    pieces.push(piece);
    address += piece.size - 1;
  }
  return pieces;
}

/** `otherCode` are addresses of instructions that the vectors may not lead to. */
export function recover(program: Program, hertz: number, otherCode: readonly number[] = []): Recovery {
  const { image, device } = program;
  const code = traceCode(program, hertz, otherCode);
  const tracer = new Tracer(code.flow);
  const pointers = new Pointers(code.flow, tracer);
  const tables = new Tables(image, code, pointers);
  const toRam = [...pointers.toRam].map((site): [number, Reference] => [
    site,
    { member: '', target: tracer.constantAt(site), offset: 0 },
  ]);
  const references = new Map([...toRam, ...pageReferences(program, code, tracer), ...tables.references]);
  const labels = nameLabels(code, references.values());
  const codePins = pinnedCode(code);

  const isKept = (address: number): boolean =>
    code.isCode[address] === 1 || labels.has(address) || codePins.has(address);
  const rough = findFill(image, device, isKept);
  const groups = tables.groups.map((extent) => trimmed(image, extent, isKept, rough));
  const inGroup = new Uint8Array(MAX_ROM_SIZE);
  for (const { start, end } of groups) inGroup.fill(1, start, end);
  const filling = findFill(image, device, (address) => isKept(address) || inGroup[address] === 1);

  const { pinned } = pointers;
  const pinStarts = [...pinned.keys()].flatMap((window) => (pinned.has(window - 1) ? [] : [window * WINDOW_SIZE]));
  const breaks = new Set([
    ...labels.keys(),
    ...codePins.keys(),
    ...pinStarts,
    ...groups.flatMap(({ start, end, reach }) => [start, end, reach]),
  ]);
  return {
    program,
    code,
    pieces: piecesOf(program, code, filling.isFilled, breaks),
    labels,
    references,
    groups,
    filling,
    surelyRead: tables.surelyRead,
    pinOf: ({ address, instruction }) =>
      codePins.get(address) ?? (instruction ? undefined : pinned.get(Math.floor(address / WINDOW_SIZE))),
  };
}
