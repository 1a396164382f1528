import type { Instruction } from '../../isa/decode';
import type { Form } from '../../isa/form';
import type { FlowNode } from '../graph/graph';
import { orNew, type Visits } from '../graph/visits';
import {
  ANY,
  type ByteSet,
  type ByteSets,
  EITHER,
  isSingle,
  KEEP_BITS_OF,
  NONE,
  SET_BITS_OF,
} from '../values/byte-sets';
import { anchorOf, type Cell, cellOf, copyOf, meantValues, NO_ORIGIN, UNSURE, valuesOf, WRITTEN } from '../values/cell';
import { A, C, X, Y, Z } from '../values/layout';
import { BORROWS, CARRIES, DIFFERENCE, EQUALS, FLIP, HAS_BITS, OTHER_THAN, SHIFT, SUM } from '../values/operations';
import type { FlagTest, State } from '../values/state';
import type { Limits } from '../values/widening';
import type { Anchors } from './anchors';
import type { Memory } from './memory';
import type { Registers } from './registers';
import type { Store } from './store';

export interface InstructionParts {
  readonly sets: ByteSets;
  readonly store: Store;
  readonly memory: Memory;
  readonly registers: Registers;
  readonly anchors: Anchors;
  readonly limits: Limits;
  /** CP and SUB set the carry when there is no borrow. */
  readonly invertedCarry: boolean;
}

/** X or Y, if the instruction's operand is what that points at. */
export function pointerOf({ mode, operands }: Form): number | undefined {
  return mode !== 'indirect' ? undefined : operands.includes('(x)') ? X : Y;
}

const TOP_BIT = 0x80;

/** What each instruction does to sets of values. */
export class Instructions {
  private readonly nonZero: ByteSet;
  /** The cell that A was last loaded from. It only guides a guess, so it need not be true on every path. */
  private lastLoaded = A;

  constructor(private readonly parts: InstructionParts) {
    this.nonZero = parts.sets.range(1, 0xff);
  }

  /** For an instruction that goes on to the next one. */
  run(state: State, node: FlowNode, visits: Visits): void {
    const { form, immediate } = node.instruction;
    const pointer = this.addressOf(state, node.instruction, visits);
    switch (form.mnemonic) {
      case 'ldi': {
        const value = cellOf(immediate ?? 0, this.parts.anchors.originAt(node.address));
        return pointer === undefined ? this.setA(state, value, visits) : this.storeAt(state, pointer, value, visits);
      }
      case 'ld':
        return this.load(state, form, pointer ?? cellOf(A), visits);
      case 'inc':
      case 'dec':
        return this.count(state, pointer ?? cellOf(A), form.mnemonic === 'inc' ? 1 : 0xff, visits);
      case 'set':
      case 'res':
        return this.changeBit(state, node.instruction, pointer ?? cellOf(A), visits);
      case 'com':
      case 'rlc':
        return this.shift(state, form, visits);
      case 'nop':
        return;
      default:
        return this.compute(state, node, pointer, visits);
    }
  }

  /** The values of the flag or bit that a branch tests. JRR and JRS copy the bit to C. */
  test(state: State, { instruction }: FlowNode, visits: Visits): ByteSet {
    const { sets, store } = this.parts;
    const { form, bit } = instruction;
    const pointer = this.addressOf(state, instruction, visits);
    if (pointer === undefined || bit === undefined) {
      const flag = form.mnemonic === 'nop' ? EITHER : sets.intersect(store.values(state, flagOf(form)), EITHER);
      (visits.operand = orNew(visits.operand)).add(sets, flag);
      return flag;
    }
    this.noteBitLimit(state, pointer, bit);
    const levels = sets.apply(HAS_BITS, store.use(this.read(state, pointer, visits)), 1 << bit);
    store.put(state, C, cellOf(levels));
    return levels;
  }

  /** Narrows the state to the runs in which that flag or bit has this level. Returns false if there are none. */
  assume(state: State, { instruction: { form, data, bit } }: FlowNode, level: number): boolean {
    const { sets, store, memory } = this.parts;
    if (form.mnemonic === 'nop') return true;
    if (data === undefined || bit === undefined) {
      const test = flagOf(form) === Z ? state.zeroTest : state.carryTest;
      return (
        store.narrow(state, flagOf(form), level) &&
        (!test || store.narrow(state, test.cell, level ? test.ifSet : test.ifClear))
      );
    }
    const cell = memory.ramCell(state, cellOf(data));
    const allowed = sets.withBits(level << bit, 0xff & ~((level ^ 1) << bit));
    return store.narrow(state, C, level) && (cell === undefined || store.narrow(state, cell, allowed));
  }

  /** Undefined if the instruction has no data operand. */
  private addressOf(state: State, { form, data }: Instruction, visits: Visits): Cell | undefined {
    const { sets, store, memory } = this.parts;
    const register = pointerOf(form);
    const pointer =
      register === undefined ? (data === undefined ? undefined : cellOf(data)) : store.get(state, register);
    if (pointer === undefined) return undefined;
    if (register !== undefined) {
      (visits.address = orNew(visits.address)).add(sets, store.use(pointer));
      if (!(pointer & WRITTEN)) visits.readsUnwritten = register;
    }
    memory.note(state, pointer, visits);
    return pointer;
  }

  private read(state: State, pointer: Cell, visits: Visits): Cell {
    const cell = this.parts.memory.read(state, pointer, visits);
    (visits.operand = orNew(visits.operand)).add(this.parts.sets, valuesOf(cell));
    return cell;
  }

  private readA(state: State, visits: Visits): Cell {
    const cell = this.parts.store.get(state, A);
    (visits.a = orNew(visits.a)).add(this.parts.sets, valuesOf(cell));
    if (!(cell & WRITTEN)) visits.readsUnwritten = A;
    return cell;
  }

  private storeAt(state: State, pointer: Cell, cell: Cell, visits: Visits): void {
    (visits.result = orNew(visits.result)).add(this.parts.sets, valuesOf(cell));
    this.parts.memory.write(state, pointer, cell, visits);
  }

  private setA(state: State, cell: Cell, visits: Visits): void {
    (visits.result = orNew(visits.result)).add(this.parts.sets, valuesOf(cell));
    this.parts.store.put(state, A, cell);
    this.setZero(state, valuesOf(cell), A);
  }

  /** `holder` is the cell that now holds the result, if one certainly does. */
  private setZero(state: State, result: ByteSet, holder: number | undefined): void {
    const { sets, store } = this.parts;
    store.put(state, Z, cellOf(sets.apply(EQUALS, result, 0)));
    if (holder !== undefined) state.zeroTest = store.lasting(state, { cell: holder, ifSet: 0, ifClear: this.nonZero });
  }

  private setCarry(state: State, levels: ByteSet, test: FlagTest | undefined, isBorrow = false): void {
    const { sets, store, invertedCarry } = this.parts;
    const flips = isBorrow && invertedCarry;
    store.put(state, C, cellOf(flips ? sets.apply(FLIP, levels, 1) : levels));
    if (test)
      state.carryTest = store.lasting(
        state,
        flips ? { cell: test.cell, ifSet: test.ifClear, ifClear: test.ifSet } : test,
      );
  }

  private load(state: State, { access }: Form, pointer: Cell, visits: Visits): void {
    const { store, memory } = this.parts;
    const other = memory.ramCell(state, pointer);
    if (access === 'read') {
      this.setA(state, copyOf(this.read(state, pointer, visits)), visits);
      this.lastLoaded = other ?? A;
    } else {
      const value = copyOf(this.readA(state, visits));
      // A byte that leaves for the hardware is used, and not just kept.
      if (other === undefined) store.use(value);
      this.storeAt(state, pointer, value, visits);
      this.setZero(state, valuesOf(value), A);
    }
    if (other !== undefined) store.setTwinOfA(state, other);
  }

  private count(state: State, pointer: Cell, step: number, visits: Visits): void {
    const { sets, store, memory } = this.parts;
    const holder = memory.ramCell(state, pointer);
    const before = this.readToChange(state, pointer, visits);
    const result = sets.apply(SUM, store.use(before), step);
    this.storeAt(state, pointer, cellOf(result, anchorOf(before)), visits);
    this.setZero(state, result, holder);
  }

  private changeBit(state: State, { form, bit = 0 }: Instruction, pointer: Cell, visits: Visits): void {
    const { sets, store, memory } = this.parts;
    this.noteBitLimit(state, pointer, bit);
    const before = this.readToChange(state, pointer, visits);
    const [operation, mask] = form.mnemonic === 'set' ? [SET_BITS_OF, 1 << bit] : [KEEP_BITS_OF, 0xff & ~(1 << bit)];
    // In a register, what the program meant to switch on matters more than the one bit.
    const keepsMeaning =
      before & UNSURE && meantValues(before) !== NONE && memory.ramCell(state, pointer) === undefined;
    const result = sets.apply(operation, keepsMeaning ? meantValues(before) : store.use(before), mask);
    this.storeAt(state, pointer, cellOf(result, anchorOf(before)) | (keepsMeaning ? UNSURE : 0), visits);
  }

  /** A counter may end, or wrap, when one of its bits turns on. */
  private noteBitLimit(state: State, pointer: Cell, bit: number): void {
    const cell = this.parts.memory.ramCell(state, pointer);
    if (cell !== undefined) this.parts.limits.note(cell === A ? this.lastLoaded : cell, 1 << bit);
  }

  private readToChange(state: State, pointer: Cell, visits: Visits): Cell {
    const address = valuesOf(pointer);
    if (isSingle(address)) visits.inputPins |= this.parts.registers.inputPins(state, address);
    return this.read(state, pointer, visits);
  }

  private shift(state: State, { mnemonic }: Form, visits: Visits): void {
    const { sets, store } = this.parts;
    const a = store.use(this.readA(state, visits));
    const result =
      mnemonic === 'com'
        ? sets.apply(FLIP, a, 0xff)
        : sets.apply(SHIFT, a, sets.intersect(store.values(state, C), EITHER));
    this.setA(state, cellOf(result), visits);
    this.setCarry(state, sets.apply(HAS_BITS, a, TOP_BIT), undefined);
  }

  /** ADD, AND, SUB and CP, and their immediate forms. */
  private compute(state: State, { instruction, address }: FlowNode, pointer: Cell | undefined, visits: Visits): void {
    const { sets, store, memory, anchors, limits } = this.parts;
    const { mnemonic } = instruction.form;
    const source = pointer === undefined ? undefined : memory.ramCell(state, pointer);
    if (source === A) return this.computeWithItself(state, instruction.form, visits);
    const operand =
      pointer === undefined
        ? cellOf(instruction.immediate ?? 0, anchors.originAt(address))
        : this.read(state, pointer, visits);
    const accumulator = this.readA(state, visits);
    const [a, other] = [store.use(accumulator), store.use(operand)];
    const [lowest, highest] = [sets.lowest(other), sets.highest(other)];
    switch (mnemonic) {
      case 'add':
      case 'addi': {
        this.setA(state, cellOf(sets.apply(SUM, a, other), anchorOf(operand) || anchorOf(accumulator)), visits);
        const test = { cell: A, ifSet: sets.range(0, highest - 1), ifClear: sets.range(lowest + sets.lowest(a), 0xff) };
        return this.setCarry(state, sets.apply(CARRIES, a, other), test);
      }
      case 'and':
      case 'andi':
        if (isSingle(other)) limits.note(this.lastLoaded, other);
        return this.setA(state, cellOf(sets.apply(KEEP_BITS_OF, a, other)), visits);
      case 'sub':
      case 'subi': {
        const origin = anchorOf(operand) === NO_ORIGIN ? anchorOf(accumulator) : NO_ORIGIN;
        this.setA(state, cellOf(sets.apply(DIFFERENCE, a, other), origin), visits);
        const test = {
          cell: A,
          ifSet: sets.range(0x100 - highest, 0xff),
          ifClear: sets.range(0, sets.highest(a) - lowest),
        };
        return this.setCarry(state, sets.apply(BORROWS, a, other), test, true);
      }
      default:
        return this.compare(state, a, other, source);
    }
  }

  private compare(state: State, a: ByteSet, other: ByteSet, source: number | undefined): void {
    const { sets, store, limits } = this.parts;
    // The flags tell of whichever side is in doubt.
    const ofOperand = source !== undefined && isSingle(a) && !isSingle(other);
    const [cell, bound] = ofOperand ? [source, a] : [A, other];
    const [lowest, highest] = [sets.lowest(bound), sets.highest(bound)];
    if (isSingle(other)) limits.note(state.twinOfA ?? this.lastLoaded, other);
    if (isSingle(a) && source !== undefined) limits.note(source, a);
    store.put(state, Z, cellOf(sets.apply(EQUALS, a, other)));
    state.zeroTest = store.lasting(state, {
      cell,
      ifSet: bound,
      ifClear: isSingle(bound) ? sets.apply(OTHER_THAN, ANY, bound) : ANY,
    });
    const test = ofOperand
      ? { cell, ifSet: sets.range(lowest + 1, 0xff), ifClear: sets.range(0, highest) }
      : { cell, ifSet: sets.range(0, highest - 1), ifClear: sets.range(lowest, 0xff) };
    this.setCarry(state, sets.apply(BORROWS, a, other), test, true);
  }

  /** As in `sla a` and `clr a`. */
  private computeWithItself(state: State, { mnemonic }: Form, visits: Visits): void {
    const { sets, store } = this.parts;
    if (mnemonic === 'sub' || mnemonic === 'cp') {
      if (mnemonic === 'sub') this.setA(state, cellOf(0), visits);
      else this.setZero(state, 0, undefined);
      return this.setCarry(state, 0, undefined, true);
    }
    const accumulator = this.readA(state, visits);
    if (mnemonic === 'and') return this.setZero(state, valuesOf(accumulator), A);
    const a = store.use(accumulator);
    this.setA(state, cellOf(sets.apply(SHIFT, a, 0)), visits);
    this.setCarry(state, sets.apply(HAS_BITS, a, TOP_BIT), undefined);
  }
}

/** The flag that JRZ, JRNZ, JRC or JRNC tests. */
export function flagOf({ mnemonic }: Form): number {
  return mnemonic === 'jrz' || mnemonic === 'jrnz' ? Z : C;
}

/** The level of its flag or bit at which a branch is taken. */
export function takenAt({ mnemonic }: Form): number {
  return mnemonic === 'jrz' || mnemonic === 'jrc' || mnemonic === 'jrs' ? 1 : 0;
}
