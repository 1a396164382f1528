import { physicalAddress } from '../isa/memory-map';
import type { CpuState } from './cpu-state';
import type { Profile } from './profile';

/**
 * The inner loop runs decoded *words* over *cells*, and calls nothing but a profile. Cells 0-255 are the data space,
 * and cells 256-511 hold the constants 0-255, so that ADDI is ADD with another address. A cell above 255 carries marks.
 * They say whether the loop may read it, whether it may hand a write to the machine, or whether it must stop before the
 * instruction, which the slow path then runs. The enums are in this file because the compiler must see plain numbers to
 * make the switch a jump table.
 */
export const enum Op {
  /** Not for this loop: a breakpoint, RETI, WAIT, STOP, an illegal opcode or blank ROM. */
  Leave,
  // These operations use A. The loop compares opcodes by order, so the three groups must stay together.
  Load,
  Add,
  And,
  Compare,
  Subtract,
  Complement,
  Rotate,
  Store,
  // These operations write their cell, as Store does.
  StoreConstant,
  Increment,
  Decrement,
  SetBit,
  ClearBit,
  // These operations only read their cell, or have none.
  BranchIfBitClear,
  BranchIfBitSet,
  BranchIfNotZero,
  BranchIfZero,
  BranchIfNoCarry,
  BranchIfCarry,
  Jump,
  Call,
  Return,
}

/** A word, from its low end: op (5 bits), indirect (1), size (2), cell (9), bit number (3), constant or target (12). */
export const enum Word {
  OpMask = 0x1f,
  Indirect = 0x20,
  SizeShift = 6,
  CellShift = 8,
  BitShift = 17,
  ArgumentShift = 20,
}

export const enum CellIndex {
  A = 0xff,
  Constants = 0x100,
  /** The byte that was written to a register, and the PC of the instruction that wrote it. */
  WrittenByte = 0x200,
  WriterPc,
  /** The register write that only restarts the watchdog, packed as `address << 8 | byte`. */
  Refresh,
  /** How many cycles into the burst the latest watchdog refresh ended, or 0 if there was none. */
  RefreshedAfter,
  Count,
}

export const enum Mark {
  Unwritten = 0x100,
  Watched = 0x200,
  /** A register whose first use brings a notice. */
  Unannounced = 0x400,
  /** Any of these marks sends an access to the slow path. */
  SlowPath = Unwritten | Watched | Unannounced,
  /** Not plain memory. */
  Special = 0x800,
  /** A register whose value stands until the next event, and is kept in the cell. */
  Steady = 0x1000,
  /** A register that takes writes. */
  Writable = 0x2000,
  Window = 0x4000,
  /** A monitor must be told of each write, so writes leave the loop. Reads need not. */
  Monitored = 0x8000,
  /** These marks are set by debuggers and monitors, so they are left out of snapshots. */
  Observed = Watched | Monitored,
}

/** Why the loop ended. If it ended because a register was written, it returns that register's address instead. */
export const enum Halt {
  BudgetSpent = -1,
  /** The next instruction needs the slow path. */
  NeedsSlowPath = -2,
}

/** What the loop runs while one page is selected. */
export interface DecodedPage {
  readonly words: Int32Array;
  /** All of ROM, for the window. */
  readonly bytes: Uint8Array;
  /** The page number, shifted so that it can be ORed into each return address that is pushed. */
  readonly frameTag: number;
  /** 1 on the ST60 core, which inverts the carry of a subtraction, and 0 otherwise. */
  readonly carryFlip: number;
}

/** In cycles. */
export const LONGEST_INSTRUCTION = 5;
/** The cycles that every instruction takes which writes to the data space. */
export const WRITE_CYCLES = 4;

const following = (pc: number, word: number): number => (pc + ((word >> Word.SizeShift) & 3)) & 0xfff;

/** Runs instructions until `budget` cycles are spent, one has written a register, or the next needs the slow path. */
export function execute(
  cpu: CpuState,
  code: DecodedPage,
  cells: Uint16Array,
  budget: number,
  profile?: Profile,
): Halt | number {
  const { words, carryFlip } = code;
  const { stack } = cpu;
  // `| 0` keeps each of these in a machine register. Z is set when `result` is zero.
  let pc = cpu.pc | 0;
  let carry = cpu.c | 0;
  let result = cpu.z ^ 1;
  let depth = cpu.depth | 0;
  let left = budget | 0;
  let count = 0;
  let written: number = Halt.BudgetSpent;
  // None of these changes within a burst.
  const { page, cycles: start } = cpu;
  const isInHandler = cpu.mode !== 'normal';

  run: for (; left > 0; count = (count + 1) | 0) {
    const word = words[pc];
    const op = word & Word.OpMask;
    let at = (word >> Word.CellShift) & 0x1ff;
    if (word & Word.Indirect) {
      at = cells[at];
      if (at > 0xff) break;
    }
    const a = cells[CellIndex.A];
    if (a > 0xff && op <= Op.Store) break;
    let value = cells[at];
    if (value > 0xff) {
      // An access takes effect at the end of its instruction. Near the end of the budget an event may be due before
      // that, so use the slow path.
      if (value & Mark.SlowPath || left <= LONGEST_INSTRUCTION) break;
      if (op >= Op.Store && op <= Op.ClearBit) {
        if (!(value & Mark.Writable) || (op > Op.StoreConstant && !(value & Mark.Steady))) break;
        const isRefresh =
          op === Op.StoreConstant && ((at << 8) | (word >>> Word.ArgumentShift)) === cells[CellIndex.Refresh];
        // Idle loops refresh the watchdog in each turn. Only the last refresh matters, so note its time and keep
        // running.
        if (isRefresh && !(value & Mark.Monitored)) cells[CellIndex.RefreshedAfter] = budget - left + WRITE_CYCLES;
        else {
          written = at;
          cells[CellIndex.WriterPc] = pc;
          // Shrink the budget so that the loop ends after this instruction.
          budget -= left - 1;
          left = 1;
        }
        at = CellIndex.WrittenByte;
      } else if (!(value & Mark.Steady) && value & Mark.Special) {
        if (!(value & Mark.Window) || cpu.window < 0) break;
        value = code.bytes[cpu.window + (at & 0x3f)];
      }
      value &= 0xff;
    }

    let next = following(pc, word);
    let cycles = 4;
    switch (op) {
      case Op.Load:
        cells[CellIndex.A] = result = value;
        break;
      case Op.Store:
        cells[at] = result = a;
        break;
      case Op.StoreConstant:
        cells[at] = word >>> Word.ArgumentShift;
        break;
      case Op.Add:
        carry = (a + value) >> 8;
        cells[CellIndex.A] = result = (a + value) & 0xff;
        break;
      case Op.And:
        cells[CellIndex.A] = result = a & value;
        break;
      case Op.Compare:
        carry = (((a - value) >> 8) & 1) ^ carryFlip;
        result = a - value;
        break;
      case Op.Subtract:
        carry = (((a - value) >> 8) & 1) ^ carryFlip;
        cells[CellIndex.A] = result = (a - value) & 0xff;
        break;
      case Op.Increment:
        cells[at] = result = (value + 1) & 0xff;
        break;
      case Op.Decrement:
        cells[at] = result = (value - 1) & 0xff;
        break;
      case Op.Complement:
        carry = a >> 7;
        cells[CellIndex.A] = result = a ^ 0xff;
        break;
      case Op.Rotate:
        cells[CellIndex.A] = result = ((a << 1) | carry) & 0xff;
        carry = a >> 7;
        break;
      case Op.SetBit:
        cells[at] = value | (1 << ((word >> Word.BitShift) & 7));
        break;
      case Op.ClearBit:
        cells[at] = value & ~(1 << ((word >> Word.BitShift) & 7));
        break;
      case Op.BranchIfBitClear:
        carry = (value >> ((word >> Word.BitShift) & 7)) & 1;
        if (carry === 0) next = word >>> Word.ArgumentShift;
        cycles = 5;
        break;
      case Op.BranchIfBitSet:
        carry = (value >> ((word >> Word.BitShift) & 7)) & 1;
        if (carry !== 0) next = word >>> Word.ArgumentShift;
        cycles = 5;
        break;
      case Op.BranchIfNotZero:
        if (result !== 0) next = word >>> Word.ArgumentShift;
        cycles = 2;
        break;
      case Op.BranchIfZero:
        if (result === 0) next = word >>> Word.ArgumentShift;
        cycles = 2;
        break;
      case Op.BranchIfNoCarry:
        if (carry === 0) next = word >>> Word.ArgumentShift;
        cycles = 2;
        break;
      case Op.BranchIfCarry:
        if (carry !== 0) next = word >>> Word.ArgumentShift;
        cycles = 2;
        break;
      case Op.Jump:
        next = word >>> Word.ArgumentShift;
        break;
      case Op.Call:
        if (depth === stack.length) break run;
        stack[depth++] = next | code.frameTag;
        next = word >>> Word.ArgumentShift;
        break;
      case Op.Return:
        if (depth === 0) break run;
        next = stack[--depth] & 0xfff;
        cycles = 2;
        break;
      default:
        break run;
    }
    if (profile !== undefined) {
      const address = physicalAddress(pc, page);
      if (op === Op.Compare || op === Op.Subtract) profile.compared(address, a, value);
      const level = isInHandler ? 0 : depth + 1;
      profile.ran(address, next !== following(pc, word), level, start + (budget - left + cycles));
    }
    pc = next;
    left -= cycles;
  }

  cpu.pc = pc;
  cpu.c = carry;
  cpu.z = result === 0 ? 1 : 0;
  cpu.depth = depth;
  cpu.cycles += budget - left;
  cpu.instructions += count;
  return left > 0 ? Halt.NeedsSlowPath : written;
}
