import type { Instruction } from '../../isa/decode';
import { type Form, pointerOf } from '../../isa/form';
import { ANY_CHANGE, clearingBits, settingBits } from '../domain/bit-changes';
import type { FlowNode } from '../graph/graph';
import { orNew, type InstructionFacts } from '../graph/instruction-facts';
import {
  ANY,
  type ByteSet,
  type ByteSets,
  EITHER,
  isSingle,
  KEEP_BITS_OF,
  NONE,
  SET_BITS_OF,
} from '../domain/byte-sets';
import {
  anchorOf,
  type Cell,
  cellOf,
  copyOf,
  meantValues,
  NO_PROVENANCE,
  UNSURE,
  valuesOf,
  WRITTEN,
} from '../domain/cell';
import { A, C, flagOf, Z } from '../domain/layout';
import { BORROWS, CARRIES, DIFFERENCE, EQUALS, FLIP, HAS_BITS, OTHER_THAN, SHIFT, SUM } from '../domain/operations';
import type { FlagTest, State } from '../domain/state';
import type { Thresholds } from '../domain/widening';
import type { Anchors } from './anchors';
import type { Memory } from './memory';
import type { Registers } from './registers';
import type { Store } from './store';

export interface TransferParts {
  readonly sets: ByteSets;
  readonly store: Store;
  readonly memory: Memory;
  readonly registers: Registers;
  readonly anchors: Anchors;
  readonly thresholds: Thresholds;
  /** CP and SUB set the carry when there is no borrow. */
  readonly invertedCarry: boolean;
}

const TOP_BIT = 0x80;

/** The transfer function of each instruction: what it does to sets of values. */
export class TransferFunctions {
  private readonly nonZero: ByteSet;
  /** The cell that A was last loaded from. It only guides a guess, so it need not be true on every path. */
  private lastLoaded = A;
  /** The constant that A's value was last compared with or masked by, which may also end the variable that A goes to. */
  private lastThreshold: number | undefined;

  constructor(private readonly semantics: TransferParts) {
    this.nonZero = semantics.sets.range(1, 0xff);
  }

  /** For an instruction that goes on to the next one. */
  run(state: State, node: FlowNode, facts: InstructionFacts): void {
    const { form, immediate } = node.instruction;
    const pointer = this.addressOf(state, node.instruction, facts);
    switch (form.mnemonic) {
      case 'ldi': {
        const value = cellOf(immediate ?? 0, this.semantics.anchors.provenanceAt(node.address));
        return pointer === undefined ? this.setA(state, value, facts) : this.storeAt(state, pointer, value, facts);
      }
      case 'ld':
        return this.load(state, form, pointer ?? cellOf(A), facts);
      case 'inc':
      case 'dec':
        return this.count(state, pointer ?? cellOf(A), form.mnemonic === 'inc' ? 1 : 0xff, facts);
      case 'set':
      case 'res':
        return this.changeBit(state, node.instruction, pointer ?? cellOf(A), facts);
      case 'com':
      case 'rlc':
        return this.shift(state, form, facts);
      case 'nop':
        return;
      default:
        return this.compute(state, node, pointer, facts);
    }
  }

  /** The values of the flag or bit that a branch tests. JRR and JRS copy the bit to C. */
  test(state: State, { instruction }: FlowNode, facts: InstructionFacts): ByteSet {
    const { sets, store } = this.semantics;
    const { form, bit } = instruction;
    const pointer = this.addressOf(state, instruction, facts);
    if (pointer === undefined || bit === undefined) {
      const flag = form.mnemonic === 'nop' ? EITHER : sets.intersect(store.values(state, flagOf(form)), EITHER);
      (facts.operand = orNew(facts.operand)).add(sets, flag);
      return flag;
    }
    this.noteBitLimit(state, pointer, bit);
    const levels = sets.apply(HAS_BITS, store.use(this.read(state, pointer, facts)), 1 << bit);
    store.put(state, C, cellOf(levels));
    return levels;
  }

  /** Narrows the state to the runs in which that flag or bit has this level. Returns false if there are none. */
  assume(state: State, { instruction: { form, data, bit } }: FlowNode, level: number): boolean {
    const { sets, store, memory } = this.semantics;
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
  private addressOf(state: State, { form, data }: Instruction, facts: InstructionFacts): Cell | undefined {
    const { sets, store, memory } = this.semantics;
    const register = pointerOf(form);
    const pointer =
      register === undefined ? (data === undefined ? undefined : cellOf(data)) : store.get(state, register);
    if (pointer === undefined) return undefined;
    if (register !== undefined) {
      (facts.address = orNew(facts.address)).add(sets, store.use(pointer));
      if (!(pointer & WRITTEN)) facts.readsUnwritten = register;
    }
    memory.note(state, pointer, facts);
    return pointer;
  }

  private read(state: State, pointer: Cell, facts: InstructionFacts): Cell {
    const cell = this.semantics.memory.read(state, pointer, facts);
    (facts.operand = orNew(facts.operand)).add(this.semantics.sets, valuesOf(cell));
    return cell;
  }

  private readA(state: State, facts: InstructionFacts): Cell {
    const cell = this.semantics.store.get(state, A);
    (facts.a = orNew(facts.a)).add(this.semantics.sets, valuesOf(cell));
    if (!(cell & WRITTEN)) facts.readsUnwritten = A;
    return cell;
  }

  private storeAt(state: State, pointer: Cell, cell: Cell, facts: InstructionFacts, changes = ANY_CHANGE): void {
    (facts.result = orNew(facts.result)).add(this.semantics.sets, valuesOf(cell));
    this.semantics.memory.write(state, pointer, cell, facts, changes);
  }

  private setA(state: State, cell: Cell, facts: InstructionFacts): void {
    (facts.result = orNew(facts.result)).add(this.semantics.sets, valuesOf(cell));
    this.semantics.store.put(state, A, cell);
    this.setZero(state, valuesOf(cell), A);
  }

  /** `holder` is the cell that now holds the result, if one certainly does. */
  private setZero(state: State, result: ByteSet, holder: number | undefined): void {
    const { sets, store } = this.semantics;
    store.put(state, Z, cellOf(sets.apply(EQUALS, result, 0)));
    if (holder !== undefined) state.zeroTest = store.lasting(state, { cell: holder, ifSet: 0, ifClear: this.nonZero });
  }

  private setCarry(state: State, levels: ByteSet, test: FlagTest | undefined, isBorrow = false): void {
    const { sets, store, invertedCarry } = this.semantics;
    const flips = isBorrow && invertedCarry;
    store.put(state, C, cellOf(flips ? sets.apply(FLIP, levels, 1) : levels));
    if (test)
      state.carryTest = store.lasting(
        state,
        flips ? { cell: test.cell, ifSet: test.ifClear, ifClear: test.ifSet } : test,
      );
  }

  private load(state: State, form: Form, pointer: Cell, facts: InstructionFacts): void {
    const { store, memory } = this.semantics;
    const other = memory.ramCell(state, pointer);
    if (form.access === 'read') {
      this.setA(state, copyOf(this.read(state, pointer, facts)), facts);
      this.lastLoaded = other ?? A;
      this.lastThreshold = this.semantics.thresholds.latest.get(this.lastLoaded);
      const register = pointerOf(form);
      if (register !== undefined && memory.isAnywhereInWindow(pointer)) store.setPointerOfA(state, register);
    } else {
      const value = copyOf(this.readA(state, facts));
      // A byte that leaves for the hardware is used, and not just kept.
      if (other === undefined) store.use(value);
      else if (this.lastThreshold !== undefined) this.semantics.thresholds.note(other, this.lastThreshold);
      this.storeAt(state, pointer, value, facts);
      this.setZero(state, valuesOf(value), A);
    }
    if (other !== undefined) store.setTwinOfA(state, other);
  }

  private count(state: State, pointer: Cell, step: number, facts: InstructionFacts): void {
    const { sets, store, memory } = this.semantics;
    const holder = memory.ramCell(state, pointer);
    const before = this.readToChange(state, pointer, facts);
    const result = sets.apply(SUM, store.use(before), step);
    this.storeAt(state, pointer, cellOf(result, anchorOf(before)), facts);
    this.setZero(state, result, holder);
  }

  private changeBit(state: State, { form, bit = 0 }: Instruction, pointer: Cell, facts: InstructionFacts): void {
    const { sets, store, memory } = this.semantics;
    this.noteBitLimit(state, pointer, bit);
    const before = this.readToChange(state, pointer, facts);
    const [operation, mask] = form.mnemonic === 'set' ? [SET_BITS_OF, 1 << bit] : [KEEP_BITS_OF, 0xff & ~(1 << bit)];
    // In a register, what the program meant to switch on matters more than the one bit.
    const keepsMeaning =
      before & UNSURE && meantValues(before) !== NONE && memory.ramCell(state, pointer) === undefined;
    const result = sets.apply(operation, keepsMeaning ? meantValues(before) : store.use(before), mask);
    const changes = (form.mnemonic === 'set' ? settingBits : clearingBits)(1 << bit);
    this.storeAt(state, pointer, cellOf(result, anchorOf(before)) | (keepsMeaning ? UNSURE : 0), facts, changes);
  }

  /** A counter may end, or wrap, when one of its bits turns on. */
  private noteBitLimit(state: State, pointer: Cell, bit: number): void {
    const cell = this.semantics.memory.ramCell(state, pointer);
    if (cell !== undefined) this.semantics.thresholds.note(cell === A ? this.lastLoaded : cell, 1 << bit);
  }

  private readToChange(state: State, pointer: Cell, facts: InstructionFacts): Cell {
    const address = valuesOf(pointer);
    if (isSingle(address)) facts.inputPins |= this.semantics.registers.inputPins(state, address);
    return this.read(state, pointer, facts);
  }

  private shift(state: State, { mnemonic }: Form, facts: InstructionFacts): void {
    const { sets, store } = this.semantics;
    const a = store.use(this.readA(state, facts));
    const result =
      mnemonic === 'com'
        ? sets.apply(FLIP, a, 0xff)
        : sets.apply(SHIFT, a, sets.intersect(store.values(state, C), EITHER));
    this.setA(state, cellOf(result), facts);
    this.setCarry(state, sets.apply(HAS_BITS, a, TOP_BIT), undefined);
  }

  /** ADD, AND, SUB and CP, and their immediate forms. */
  private compute(
    state: State,
    { instruction, address }: FlowNode,
    pointer: Cell | undefined,
    facts: InstructionFacts,
  ): void {
    const { sets, store, memory, anchors, thresholds } = this.semantics;
    const { mnemonic } = instruction.form;
    const source = pointer === undefined ? undefined : memory.ramCell(state, pointer);
    const cancelsOut = source !== undefined && source === state.twinOfA && mnemonic === 'sub';
    if (cancelsOut && !facts.cells.includes(source)) facts.cells.push(source);
    if (source === A || cancelsOut) return this.computeWithItself(state, instruction.form, facts);
    if (mnemonic === 'andi' && instruction.immediate === 0) return this.setA(state, cellOf(0), facts);
    const operand =
      pointer === undefined
        ? cellOf(instruction.immediate ?? 0, anchors.provenanceAt(address))
        : this.read(state, pointer, facts);
    const accumulator = this.readA(state, facts);
    const [a, other] = [store.use(accumulator), store.use(operand)];
    const [lowest, highest] = [sets.lowest(other), sets.highest(other)];
    switch (mnemonic) {
      case 'add':
      case 'addi': {
        this.setA(state, cellOf(sets.apply(SUM, a, other), anchorOf(operand) || anchorOf(accumulator)), facts);
        const test = { cell: A, ifSet: sets.range(0, highest - 1), ifClear: sets.range(lowest + sets.lowest(a), 0xff) };
        return this.setCarry(state, sets.apply(CARRIES, a, other), test);
      }
      case 'and':
      case 'andi':
        if (isSingle(other)) thresholds.note(this.lastLoaded, (this.lastThreshold = other));
        return this.setA(state, cellOf(sets.apply(KEEP_BITS_OF, a, other)), facts);
      case 'sub':
      case 'subi': {
        const provenance = anchorOf(operand) === NO_PROVENANCE ? anchorOf(accumulator) : NO_PROVENANCE;
        this.setA(state, cellOf(sets.apply(DIFFERENCE, a, other), provenance), facts);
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
    const { sets, store, thresholds } = this.semantics;
    // The flags tell of whichever side is in doubt.
    const ofOperand = source !== undefined && isSingle(a) && !isSingle(other);
    const [cell, bound] = ofOperand ? [source, a] : [A, other];
    const [lowest, highest] = [sets.lowest(bound), sets.highest(bound)];
    if (isSingle(other)) thresholds.note(state.twinOfA ?? this.lastLoaded, (this.lastThreshold = other));
    if (isSingle(a) && source !== undefined) thresholds.note(source, a);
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
  private computeWithItself(state: State, { mnemonic }: Form, facts: InstructionFacts): void {
    const { sets, store } = this.semantics;
    if (mnemonic === 'sub' || mnemonic === 'cp') {
      if (mnemonic === 'sub') this.setA(state, cellOf(0), facts);
      else this.setZero(state, 0, undefined);
      return this.setCarry(state, 0, undefined, true);
    }
    const accumulator = this.readA(state, facts);
    if (mnemonic === 'and') return this.setZero(state, valuesOf(accumulator), A);
    const a = store.use(accumulator);
    this.setA(state, cellOf(sets.apply(SHIFT, a, 0)), facts);
    this.setCarry(state, sets.apply(HAS_BITS, a, TOP_BIT), undefined);
  }
}
