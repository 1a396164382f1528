import { MAX_ROM_SIZE, PAGE_SIZE, WINDOW_SIZE } from '../../isa/memory-map';
import type { Program } from '../../program/program';
import { type Filling, findFill } from './fill';
import { labelName, nameLabels } from './labels';
import { pageAssumptions, pageReferences, pinnedCode } from './pages';
import { dataPiece, type Piece } from './pieces';
import type { Extent } from './extent';
import { placesOf, RomMap } from './rom-map';
import { ReadKind, type AddressConstant, Tables } from './tables';
import { isInVectors, type OtherCode, traceCode, type TracedCode } from './trace-code';

/** Data that must stay in one window. From `end` to `reach` there is fill that an index may get to. */
export interface Group extends Extent {
  readonly reach: number;
}

/** All that a source would have said of an image, as far as it can be found out. Addresses are physical. */
export interface Recovery extends Pick<Tables, 'rigid' | 'pinned' | 'selfReads' | 'mayBeRead' | 'assumptions'> {
  readonly program: Program;
  readonly code: TracedCode;
  /** In order of address. Fill has none. */
  readonly pieces: readonly Piece[];
  readonly labels: ReadonlyMap<number, string>;
  /** By the address of the instruction or the table's entry that holds it. */
  readonly references: ReadonlyMap<number, AddressConstant>;
  readonly groups: readonly Group[];
  readonly filling: Filling;
  /** Why a routine must start where it does, though its own code may grow. */
  readonly pinnedEntries: ReadonlyMap<number, string>;
}

/** Takes the fill off the end of some data, but for the zero that may end a text. */
function trimmed(
  { bytes, written }: Program['image'],
  { start, end: reach }: Extent,
  isKept: (address: number) => boolean,
  { isFilled, byte }: Filling,
): Group {
  let end = reach;
  const isSpare = (at: number): boolean => !written[at] || (isFilled[at] === 1 && bytes[at] === byte && !isKept(at));
  while (end > start + 1 && isSpare(end - 1)) end--;
  return { start, end: end < reach && written[end] && byte === 0 && bytes[end - 1] >= 0x20 ? end + 1 : end, reach };
}

function piecesOf(
  { image }: Program,
  { instructions }: TracedCode,
  references: Recovery['references'],
  isFilled: Uint8Array,
  isBreak: (address: number) => boolean,
): Piece[] {
  const pieces: Piece[] = [];
  const isShown = (address: number): boolean => image.written[address] === 1 && !isFilled[address];
  const startsLine = (address: number): boolean =>
    isBreak(address) ||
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
      : dataPiece(image, references, address, end);
    pieces.push(piece);
    address += piece.size - 1;
  }
  return pieces;
}

/** Code that could not be followed may call or read anything, so then nothing at all may move. */
function frozen({ image }: Program, { whyLost }: TracedCode, filling: Filling): Map<number, string> {
  if (whyLost === undefined) return new Map();
  const reason = `${whyLost}, so some code was not followed`;
  const places = [...image.written.keys()].filter(
    (at) => image.written[at] && !filling.isFilled[at] && !isInVectors(at),
  );
  return new Map(places.map((place) => [place, reason]));
}

export function recover(program: Program, hertz: number, otherCode: OtherCode = {}): Recovery {
  const { image, device } = program;
  const code = traceCode(program, hertz, otherCode);
  const found = new Tables(new RomMap(image, code.isCode), code.slicer);
  // An instruction that starts inside another has no line to hold a name.
  const references = new Map(
    [...pageReferences(program, code), ...found.references].filter(
      ([at]) => !code.isCode[at] || code.instructions.has(at),
    ),
  );
  const pinnedEntries = pinnedCode(code);
  const labels = nameLabels(code, [
    ...[...references.values()].flatMap(({ member, target, from }) => (member ? [target, from ?? target] : [])),
    ...found.tables.map(({ route }) => route.shape.label),
    ...found.rigid.map(({ start }) => start),
  ]);

  const isListed = code.isCode.slice();
  for (const place of [...labels.keys(), ...pinnedEntries.keys(), ...references.keys()]) isListed[place] = 1;
  for (const { start, end, route } of found.tables) if (!route.shape.isOpenEnded) isListed.fill(1, start, end);
  const isKept = (address: number): boolean => isListed[address] === 1;
  const rough = findFill(image, device, isKept);
  const [groups, rigid] = [found.groups, found.rigid].map((all) =>
    all.map((one) => trimmed(image, one, isKept, rough)),
  );
  for (const { start, end } of [...groups, ...rigid]) isListed.fill(1, start, end);
  const filling = findFill(image, device, isKept);

  const pinned = new Map([...frozen(program, code, filling), ...found.pinned]);
  const breaks = new Set([
    ...labels.keys(),
    ...pinnedEntries.keys(),
    ...[...groups.filter(({ start, reach }) => reach > start + 1), ...rigid].flatMap(({ start, end, reach }) => [
      start,
      end,
      reach,
    ]),
  ]);
  const isBreak = (address: number): boolean => breaks.has(address) || pinned.has(address) !== pinned.has(address - 1);
  const pieces = piecesOf(program, code, references, filling.isFilled, isBreak);
  pieces.forEach(({ address, directive }, index) => {
    const before = pieces[index - 1] as Piece | undefined;
    const continues = before?.directive?.startsWith('.ascii') && before.address + before.size === address;
    if (directive?.startsWith('.asci') && !continues && !labels.has(address))
      labels.set(address, labelName('data', address));
  });
  const mayBeRead = code.whyLost === undefined ? found.mayBeRead : new Uint8Array(MAX_ROM_SIZE).fill(ReadKind.WithCode);
  for (const place of code.slides.flatMap(placesOf)) mayBeRead[place] ||= ReadKind.Unbounded;
  const isFree = (extent: Extent): boolean => !placesOf(extent).some((place) => pinned.has(place));
  return {
    program,
    code,
    pieces,
    labels,
    references,
    groups: groups.filter(isFree),
    rigid: rigid.filter(isFree),
    filling,
    pinned,
    pinnedEntries,
    selfReads: found.selfReads,
    mayBeRead,
    assumptions: [...found.assumptions, ...pageAssumptions(program, code)],
  };
}
