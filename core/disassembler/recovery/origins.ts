import type { Instruction } from '../../isa/decode';
import { FIRST_REGISTER } from '../../isa/memory-map';
import { REGISTER_ADDRESS } from '../../isa/registers';
import { type Flow, writtenBy } from './flow';

const A = REGISTER_ADDRESS.a;
/** A table's address less a first index may lie a little below the window. Smaller constants are taken for steps. */
export const LOWEST_BASE = 0x30;
const [MOST_STEPS_OF_ONE, MOST_STEPS_OF_ALL, DEEPEST_STACK] = [40_000, 250_000, 8];

/** While a value is sought: the data address that holds it. Then FOUND plus the instruction with its constant. */
type Slot = number;
const [FOUND, COMPUTED, UNASKED, NOWHERE] = [0x100, -1, -2, -3];
const isSought = (slot: Slot): boolean => slot >= 0 && slot < FOUND;

/** The instructions that hold the constants behind a pointer and a selector on one path. Undefined where it is computed. */
export interface Origin {
  readonly pointer: number | undefined;
  readonly selector: number | undefined;
}

export interface Question {
  /** The data address of a pointer, which may be stepped and indexed on its way. */
  readonly pointer?: number;
  /** That of DRWR or PRPR, whose value may only be copied. */
  readonly selector?: number;
  /** Gives up on a value that comes through any other byte. */
  readonly within?: ReadonlySet<number>;
}

export interface Answer {
  readonly origins: readonly Origin[];
  /** The bytes that the values passed through. */
  readonly carriers: ReadonlySet<number>;
  /** The pointer is counted down somewhere. */
  readonly descends: boolean;
}

/** Where to go on once the start of a routine or a handler is reached. */
interface Frame {
  readonly entry: number;
  readonly resume: number;
  readonly outer: Frame | undefined;
  readonly depth: number;
  readonly id: number;
}

/** What is sought just before an instruction. */
type Step = readonly [at: number, pointer: Slot, selector: Slot, frame: Frame | undefined];

/** One walk backwards from an instruction, through calls and handlers. */
class Search implements Answer {
  readonly origins: Origin[] = [];
  readonly carriers = new Set<number>();
  descends = false;
  /** Counted like the work of the analysis, so that every machine gives the same listing. */
  work = 0;
  gaveUp = false;
  private readonly toDo: Step[] = [];
  private readonly seen = new Set<string>();
  private readonly frames = new Map<string, Frame>();

  constructor(
    private readonly tracer: Tracer,
    private readonly flow: Flow,
    private readonly within: ReadonlySet<number> | undefined,
  ) {}

  run(start: Step, mostSteps: number): void {
    this.add(start);
    for (let step = this.toDo.pop(); step; step = this.toDo.pop()) {
      if (this.work > mostSteps) {
        this.gaveUp = true;
        this.origins.push({ pointer: undefined, selector: undefined });
        break;
      }
      this.leave(step);
      this.interrupt(step);
    }
  }

  private isNew(key: string): boolean {
    return this.seen.size < this.seen.add(key).size;
  }

  private add(step: Step): void {
    const [at, pointer, selector, frame] = step;
    this.work++;
    const sought = [pointer, selector].filter(isSought);
    if (pointer === NOWHERE || selector === NOWHERE || sought.some((cell) => this.within?.has(cell) === false)) return;
    for (const cell of sought) this.carriers.add(cell);
    const siteOf = (slot: Slot): number | undefined => (slot >= FOUND ? slot - FOUND : undefined);
    if (sought.length > 0 && this.isNew(`${at} ${pointer} ${selector} ${frame?.id}`)) this.toDo.push(step);
    if (sought.length === 0 && this.isNew(`found ${pointer} ${selector}`))
      this.origins.push({ pointer: siteOf(pointer), selector: siteOf(selector) });
  }

  private leave([at, pointer, selector, frame]: Step): void {
    const { flow } = this;
    const goOn = (address: number, outer: Frame | undefined): void => this.add([address, pointer, selector, outer]);
    if (frame?.entry === at) goOn(frame.resume, frame.outer);
    if (!frame) for (const call of flow.callers.get(at) ?? []) goOn(call, undefined);
    const interrupt = frame ? undefined : flow.handlers.get(at);
    // A pointer and its window are set in one straight run, so they are taken as they stand between such runs.
    if (interrupt !== undefined)
      for (const [address, { form }] of flow.instructions)
        if (form.flow !== 'next' && flow.isOpen(address, interrupt)) goOn(address, undefined);
    for (const before of flow.previous.get(at) ?? []) {
      const instruction = flow.instructions.get(before);
      const callees = flow.callees.get(before);
      if (callees) for (const entry of callees) this.passCallee(entry, [before, pointer, selector, frame]);
      else if (instruction)
        this.add([
          before,
          this.source(before, instruction, pointer, true),
          this.source(before, instruction, selector, false),
          frame,
        ]);
    }
  }

  private passCallee(entry: number, step: Step): void {
    const [resume, pointer, selector, frame] = step;
    const { returns, writes } = this.flow.calleeAt(entry);
    if (!writes.has(pointer) && !writes.has(selector)) return this.add(step);
    const [key, depth] = [`${frame?.id} ${resume} ${entry}`, (frame?.depth ?? 0) + 1];
    const inner = this.frames.get(key) ?? { entry, resume, outer: frame, depth, id: this.frames.size };
    this.frames.set(key, inner);
    if (depth <= DEEPEST_STACK) for (const last of returns) this.add([last, pointer, selector, inner]);
  }

  /** A handler is looked into once for each thing that is sought. It is taken to put A back. */
  private interrupt(step: Step): void {
    const [at, pointer, selector] = step;
    for (const [slot, number] of this.flow.handlers) {
      const { writes } = this.flow.calleeAt(slot);
      const matters =
        [pointer, selector].some((cell) => cell !== A && writes.has(cell)) && pointer !== A && selector !== A;
      if (matters && this.flow.isOpen(at, number) && this.isNew(`handler ${slot} ${pointer} ${selector}`))
        this.passCallee(slot, step);
    }
  }

  /** Where the value that is in `slot` after an instruction is before it. */
  private source(address: number, instruction: Instruction, slot: Slot, isPointer: boolean): Slot {
    if (!isSought(slot)) return slot;
    if (writtenBy(instruction) !== slot) return this.flow.storedInto(address).includes(slot) ? COMPUTED : slot;
    const { form, data, immediate = 0 } = instruction;
    const operand = data !== undefined && this.flow.findings.layout.kinds[data] === 'ram' ? data : COMPUTED;
    if (form.mnemonic === 'ldi') return FOUND + address;
    if (form.mnemonic === 'ld') return form.access === 'read' ? operand : A;
    // `clr a` only gives a variable its first value.
    if (form.mnemonic === 'sub' && data === A) return NOWHERE;
    if (!isPointer) return COMPUTED;
    if (form.mnemonic === 'addi' && immediate >= LOWEST_BASE && immediate < FIRST_REGISTER) return FOUND + address;
    // A pointer less its table's address is an index.
    if (form.mnemonic === 'subi' && immediate >= LOWEST_BASE) return COMPUTED;
    if (form.mnemonic === 'add') return data === A ? COMPUTED : this.tracer.pointerOfSum(address, operand);
    if (!['inc', 'dec', 'addi', 'subi'].includes(form.mnemonic)) return COMPUTED;
    this.descends ||= form.mnemonic === 'dec' || form.mnemonic === 'subi' || immediate >= FIRST_REGISTER;
    return slot;
  }
}

/**
 * Finds the constants that values come from. The analysis traces them too, but forgets where two paths meet,
 * as they do in a routine that prints any of several texts.
 */
export class Tracer {
  /** Some answer was cut short, so a use of an address may have been missed. */
  gaveUp = false;
  private stepsLeft = MOST_STEPS_OF_ALL;
  private readonly sums = new Map<number, Slot>();

  constructor(private readonly flow: Flow) {}

  /** Of the values just before an instruction. */
  trace(address: number, { pointer = UNASKED, selector = UNASKED, within }: Question): Answer {
    const search = new Search(this, this.flow, within);
    search.run([address, pointer, selector, undefined], Math.min(MOST_STEPS_OF_ONE, this.stepsLeft));
    this.stepsLeft -= search.work;
    this.gaveUp ||= search.gaveUp;
    return search;
  }

  constantAt(site: number): number {
    return this.flow.instructions.get(site)?.immediate ?? 0;
  }

  /** Of the two sides of an ADD, the one that starts as an address. The other is an index. */
  pointerOfSum(address: number, operand: Slot): Slot {
    const known = this.sums.get(address);
    if (known !== undefined) return known;
    // A loop may add to its own sum.
    this.sums.set(address, NOWHERE);
    const isAddress = ({ pointer }: Origin): boolean =>
      pointer !== undefined && this.constantAt(pointer) >= LOWEST_BASE && this.constantAt(pointer) < FIRST_REGISTER;
    const sides = [A, operand].filter(
      (pointer) => isSought(pointer) && this.trace(address, { pointer }).origins.some(isAddress),
    );
    const side = sides.length === 1 ? sides[0] : COMPUTED;
    this.sums.set(address, side);
    return side;
  }
}
