import { vectorComment } from '../disassembler/disassemble';
import { OperandWriter } from '../disassembler/operands';
import { dataPiece, type Piece } from '../disassembler/recovery/pieces';
import type { Recovery } from '../disassembler/recovery/recover';
import { isInVectors } from '../disassembler/recovery/trace-code';
import { hex } from '../text/numbers';

export interface ComparedLine {
  /** Physical. */
  readonly address: number;
  readonly text: string;
}

export interface Row extends ComparedLine {
  readonly label: string | undefined;
}

/** One of the two programs. */
export interface Side {
  readonly recovery: Recovery;
  readonly pieces: readonly Piece[];
}

/** Without the idle bytes at its ends, so that a short gap looks alike under any fill. */
function dataPieces({ program, labels, references }: Recovery, idle: Uint8Array, start: number, end: number): Piece[] {
  let [address, stop] = [start, end];
  while (address < stop && idle[address] && !labels.has(address) && !references.has(address)) address++;
  while (stop > address + 1 && idle[stop - 1] && !references.has(stop - 1)) stop--;
  const pieces: Piece[] = [];
  for (; address < stop; address += pieces[pieces.length - 1].size) {
    // The zero that ends a text cannot be told from fill.
    const [line, longer] = [stop, stop + 1].map((limit) => dataPiece(program.image, references, address, limit));
    pieces.push(longer.directive?.startsWith('.asciz') ? longer : line);
  }
  return pieces;
}

/** Data is cut into lines from its labels alone, and not by where it lies. */
export function sideOf(recovery: Recovery, idle: Uint8Array): Side {
  const { pieces: all, labels } = recovery;
  const continuesData = (index: number): boolean => {
    const [before, piece] = [all[index - 1], all.at(index)];
    if (!before || !piece || before.instruction || piece.instruction) return false;
    return before.address + before.size === piece.address && !labels.has(piece.address) && !isInVectors(piece.address);
  };
  const pieces = all.flatMap((piece, index) => {
    if (piece.instruction || continuesData(index)) return piece.instruction ? [piece] : [];
    let last = index;
    while (continuesData(last + 1)) last++;
    return dataPieces(recovery, idle, piece.address, all[last].address + all[last].size);
  });
  return { recovery, pieces };
}

export function rowsOf({ recovery, pieces }: Side, labelAt: (address: number) => string | undefined): Row[] {
  const operands = new OperandWriter(recovery, labelAt);
  return pieces.map((piece, index) => {
    const { address } = piece;
    // Data that must not move differs if it has moved.
    const before = pieces[index - 1] as Piece | undefined;
    const isPlaced =
      recovery.pinned.has(address) &&
      !(before && recovery.pinned.has(before.address) && before.address + before.size === address);
    const slot = isInVectors(address)
      ? vectorComment(recovery.program.device, address)
      : isPlaced
        ? `pinned at ${hex(address, 3)}`
        : undefined;
    return {
      address,
      label: recovery.labels.has(address) ? labelAt(address) : undefined,
      text: operands.textOf(piece) + (slot ? ` ; ${slot}` : ''),
    };
  });
}
