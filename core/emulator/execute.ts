import type { CpuState } from './cpu-state';

/**
 * The inner loop runs decoded *words* over *cells*.
 *
 * Cells 0-255 are the data space, and cells 256-511 hold the constants 0-255, so that ADDI is ADD with another address.
 * A cell above 255 carries a mark: it is a register, was never written, or is watched. The loop stops before any
 * instruction that touches such a cell, and the machine runs that one on copies. So the loop calls nothing.
 *
 * The enums are in this file because the compiler must see plain numbers to make the switch a jump table.
 */
export const enum Op {
  /** Not for this loop: a breakpoint, RETI, WAIT, STOP, an illegal opcode or blank ROM. */
  Leave,
  Load,
  Store,
  StoreConstant,
  Add,
  And,
  Compare,
  Subtract,
  Increment,
  Decrement,
  Complement,
  Rotate,
  SetBit,
  ClearBit,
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

export const enum Cell {
  A = 0xff,
  Constants = 0x100,
  Count = 0x200,
}

/**
 * Runs instructions until `budget` cycles are spent or one needs the machine. Returns the cycles left, which are
 * positive in the second case only. `carryFlip` is 1 on the ST60 core. `frameTag` goes into each pushed address.
 */
export function execute(
  cpu: CpuState,
  code: Int32Array,
  cells: Uint16Array,
  budget: number,
  carryFlip: number,
  frameTag: number,
): number {
  const { stack } = cpu;
  // `| 0` keeps each of these in a machine register. Z is set when `result` is zero.
  let pc = cpu.pc | 0;
  let carry = cpu.c | 0;
  let result = cpu.z ^ 1;
  let depth = cpu.depth | 0;
  let left = budget | 0;
  let count = 0;

  run: for (; left > 0; count = (count + 1) | 0) {
    const word = code[pc];
    let at = (word >> Word.CellShift) & 0x1ff;
    if (word & Word.Indirect) {
      at = cells[at];
      if (at > 0xff) break;
    }
    const value = cells[at];
    if (value > 0xff) break;
    const a = cells[Cell.A];

    switch (word & Word.OpMask) {
      case Op.Load:
        if (a > 0xff) break run;
        cells[Cell.A] = result = value;
        break;
      case Op.Store:
        if (a > 0xff) break run;
        cells[at] = result = a;
        break;
      case Op.StoreConstant:
        cells[at] = word >>> Word.ArgumentShift;
        break;
      case Op.Add:
        if (a > 0xff) break run;
        carry = (a + value) >> 8;
        cells[Cell.A] = result = (a + value) & 0xff;
        break;
      case Op.And:
        if (a > 0xff) break run;
        cells[Cell.A] = result = a & value;
        break;
      case Op.Compare:
        if (a > 0xff) break run;
        carry = (((a - value) >> 8) & 1) ^ carryFlip;
        result = a - value;
        break;
      case Op.Subtract:
        if (a > 0xff) break run;
        carry = (((a - value) >> 8) & 1) ^ carryFlip;
        cells[Cell.A] = result = (a - value) & 0xff;
        break;
      case Op.Increment:
        cells[at] = result = (value + 1) & 0xff;
        break;
      case Op.Decrement:
        cells[at] = result = (value - 1) & 0xff;
        break;
      case Op.Complement:
        if (a > 0xff) break run;
        carry = a >> 7;
        cells[Cell.A] = result = a ^ 0xff;
        break;
      case Op.Rotate:
        if (a > 0xff) break run;
        cells[Cell.A] = result = ((a << 1) | carry) & 0xff;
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
        pc = carry === 0 ? word >>> Word.ArgumentShift : (pc + 3) & 0xfff;
        left -= 5;
        continue;
      case Op.BranchIfBitSet:
        carry = (value >> ((word >> Word.BitShift) & 7)) & 1;
        pc = carry !== 0 ? word >>> Word.ArgumentShift : (pc + 3) & 0xfff;
        left -= 5;
        continue;
      case Op.BranchIfNotZero:
        pc = result !== 0 ? word >>> Word.ArgumentShift : (pc + 1) & 0xfff;
        left -= 2;
        continue;
      case Op.BranchIfZero:
        pc = result === 0 ? word >>> Word.ArgumentShift : (pc + 1) & 0xfff;
        left -= 2;
        continue;
      case Op.BranchIfNoCarry:
        pc = carry === 0 ? word >>> Word.ArgumentShift : (pc + 1) & 0xfff;
        left -= 2;
        continue;
      case Op.BranchIfCarry:
        pc = carry !== 0 ? word >>> Word.ArgumentShift : (pc + 1) & 0xfff;
        left -= 2;
        continue;
      case Op.Jump:
        pc = word >>> Word.ArgumentShift;
        left -= 4;
        continue;
      case Op.Call:
        if (depth === stack.length) break run;
        stack[depth++] = ((pc + 2) & 0xfff) | frameTag;
        pc = word >>> Word.ArgumentShift;
        left -= 4;
        continue;
      case Op.Return:
        if (depth === 0) break run;
        pc = stack[--depth] & 0xfff;
        left -= 2;
        continue;
      default:
        break run;
    }
    pc = (pc + ((word >> Word.SizeShift) & 3)) & 0xfff;
    left -= 4;
  }

  cpu.pc = pc;
  cpu.c = carry;
  cpu.z = result === 0 ? 1 : 0;
  cpu.depth = depth;
  cpu.cycles += budget - left;
  cpu.instructions += count;
  return left;
}
