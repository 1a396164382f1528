import { fetchInstruction, isBlank } from '../image/fetch';
import type { RomImage } from '../image/rom-image';
import type { Instruction } from '../isa/decode';
import type { Mnemonic } from '../isa/form';
import { physicalAddress, PROGRAM_SPACE_SIZE } from '../isa/memory-map';
import { REGISTER_ADDRESS } from '../isa/registers';
import { FRAME_PAGE_SHIFT } from './cpu-state';
import { CellIndex, type DecodedPage, Op, Word } from './execute';

// prettier-ignore
const OPS: Readonly<Partial<Record<Mnemonic, Op>>> = {
  add: Op.Add, addi: Op.Add, and: Op.And, andi: Op.And, cp: Op.Compare, cpi: Op.Compare, sub: Op.Subtract, subi: Op.Subtract,
  inc: Op.Increment, dec: Op.Decrement, com: Op.Complement, rlc: Op.Rotate, set: Op.SetBit, res: Op.ClearBit,
  jrr: Op.BranchIfBitClear, jrs: Op.BranchIfBitSet, jrnz: Op.BranchIfNotZero, jrz: Op.BranchIfZero,
  jrnc: Op.BranchIfNoCarry, jrc: Op.BranchIfCarry, jp: Op.Jump, call: Op.Call, ret: Op.Return,
};

/** An instruction, with what the machine needs to run it outside the inner loop. */
export interface Decoded extends Instruction {
  readonly word: number;
  /** The address of X or Y, for an indirect form. */
  readonly pointer: number | undefined;
  readonly readsA: boolean;
  readonly writesA: boolean;
  readonly blank: boolean;
}

function opOf({ form }: Instruction): Op {
  if (form.mnemonic !== 'ld' && form.mnemonic !== 'ldi') return OPS[form.mnemonic] ?? Op.Leave;
  if (form.operands[0] === 'a') return Op.Load;
  return form.mnemonic === 'ld' ? Op.Store : Op.StoreConstant;
}

function prepare(instruction: Instruction, blank: boolean): Decoded {
  const { form, data, immediate, bit, target } = instruction;
  const op = opOf(instruction);
  const pointer = form.mode === 'indirect' ? REGISTER_ADDRESS[form.operands.includes('(x)') ? 'x' : 'y'] : undefined;
  const word =
    op |
    (pointer === undefined ? 0 : Word.Indirect) |
    (form.size << Word.SizeShift) |
    ((pointer ?? data ?? CellIndex.Constants + (immediate ?? 0)) << Word.CellShift) |
    ((bit ?? 0) << Word.BitShift) |
    ((target ?? immediate ?? 0) << Word.ArgumentShift);
  const readsA = form.operands.includes('a') && op !== Op.Load;
  const writesA = form.operands[0] === 'a' && op !== Op.Compare;
  return { form, data, immediate, bit, target, word, pointer, readsA, writesA, blank };
}

/** The 4K that the CPU sees while one page is selected. Each address is decoded when first reached. */
export class PageView {
  /** The decoded words for the inner loop. They are `Op.Leave` wherever the loop must hand over to the slow path. */
  readonly code: DecodedPage;
  private readonly decoded = new Array<Decoded | undefined>(PROGRAM_SPACE_SIZE).fill(undefined);

  constructor(
    private readonly image: RomImage,
    private readonly page: number,
    private readonly traps: ReadonlySet<number>,
    carryFlip: number,
  ) {
    this.code = {
      words: new Int32Array(PROGRAM_SPACE_SIZE),
      bytes: image.bytes,
      frameTag: page << FRAME_PAGE_SHIFT,
      carryFlip,
    };
  }

  /** Undefined for an illegal opcode. */
  at(pc: number): Decoded | undefined {
    return this.decoded[pc] ?? this.decode(pc);
  }

  private decode(pc: number): Decoded | undefined {
    const address = physicalAddress(pc, this.page);
    const instruction = fetchInstruction(this.image, pc, this.page);
    const decoded = instruction && prepare(instruction, isBlank(this.image, address));
    if (decoded && !decoded.blank && !this.traps.has(address)) this.code.words[pc] = decoded.word;
    return (this.decoded[pc] = decoded);
  }
}

export class DecodedRom {
  /** Physical addresses at which the observer is called. */
  traps: ReadonlySet<number> = new Set();
  private views: (PageView | undefined)[] = [];

  constructor(
    public image: RomImage,
    private readonly carryFlip: number,
  ) {}

  view(page: number): PageView {
    return (this.views[page] ??= new PageView(this.image, page, this.traps, this.carryFlip));
  }

  setTraps(traps: ReadonlySet<number>): void {
    this.traps = traps;
    this.views = [];
  }

  setImage(image: RomImage): void {
    if (image !== this.image) this.views = [];
    this.image = image;
  }
}
