import type { Program } from '../program/program';
import type { RomImage } from '../image/rom-image';
import { CLOCKS_PER_CYCLE } from '../isa/form';
import { physicalAddress } from '../isa/memory-map';
import { hex } from '../text/numbers';
import { DEFAULT_CLOCK_HZ } from '../text/quantities';
import { CarefulStep } from './careful-step';
import { DATA_SIZE, newCells, WATCHED } from './cells';
import { buildChip, type Chip } from './chip';
import { Control } from './control';
import { type CpuState, type Frame, FRAME_PAGE_SHIFT, powerOnCpu } from './cpu-state';
import { describeData } from '../program/data-names';
import { DataSpace } from './data-space';
import { type Decoded, DecodedRom } from './decoded-rom';
import { execute } from './execute';
import type { Notify } from './notices';
import type { Observer } from './observer';
import type { WatchdogOption } from './peripherals/watchdog';
import { Pins } from './pins';
import { cloneData, copyData } from './plain-data';
import { Scheduler } from './scheduler';
import { ACTIVITY_GROUP, CONTROL_GROUP, RESET_PIN } from '../devices/signals';
import type { PinInput } from './stimulus';
import { Timebase } from './timebase';

export interface MachineOptions {
  readonly clock?: number;
  readonly watchdog?: WatchdogOption;
  /** In order of time. */
  readonly inputs?: readonly PinInput[];
  readonly eeprom?: Uint8Array;
}

/** A run ends at the first boundary at or past any of these. */
export interface RunLimit {
  readonly cycles?: number;
  /** In oscillator periods. */
  readonly time?: number;
  /** How much to add to `Machine.work`. It bounds the host's time, and never changes the outcome. */
  readonly work?: number;
}

/** `idle`: there was no limit of time, and the chip sleeps with nothing due, so that it would sleep for ever. */
export type RunEnd = 'limit' | 'work' | 'idle' | 'stopped' | 'illegal-opcode';

export interface Snapshot {
  readonly cpu: CpuState;
  readonly cells: Uint16Array;
  readonly parts: readonly object[];
  /** Shared, never copied: a debugger that writes to ROM makes a new one. */
  readonly image: RomImage;
}

/** What leaving the inner loop costs, in instructions inside it. */
const WORK_PER_DETOUR = 24;
const LONGEST_BURST = 1 << 20;

/** A whole chip. Between runs it rests where an instruction is about to run, or asleep. */
export class Machine {
  readonly cpu: CpuState;
  readonly timebase: Timebase;
  readonly pins = new Pins((group, mask) => this.pinsChanged(group, mask));
  readonly chip: Chip;
  readonly rom: DecodedRom;
  readonly data: DataSpace;
  readonly control: Control;
  observer: Observer = {};
  /** Treats every address as trapped. */
  trapEverywhere = false;
  /** The cycle at which the instruction that an observer is told about began. */
  instructionStart = 0;
  private readonly cells = newCells();
  private readonly scheduler: Scheduler;
  private readonly carefulStep: CarefulStep;
  private readonly carryFlip: number;
  private readonly live: Omit<Snapshot, 'image'>;
  private watched: ReadonlySet<number> = new Set();
  /** The physical address that notices are blamed on. */
  private current = 0;
  private activity = 0;
  private plainWork = 0;
  private stopRequested = false;
  private readonly notify: Notify = (kind, describe, subject) =>
    this.observer.noticed?.({ kind, address: this.current, subject, describe });

  constructor(
    readonly program: Program,
    options: MachineOptions = {},
  ) {
    const { device } = program;
    const { cells, pins, notify } = this;
    const cpu = (this.cpu = powerOnCpu(device.core.stackLevels));
    const timebase = (this.timebase = new Timebase(options.clock ?? DEFAULT_CLOCK_HZ));
    const chip = (this.chip = buildChip(device, options.watchdog ?? 'software', cpu, cells, {
      timebase,
      pins,
      notify,
    }));
    const rom = (this.rom = new DecodedRom(program.image));
    const scheduler = (this.scheduler = new Scheduler(chip.all, options.inputs ?? [], timebase, pins));
    const nameOf = (address: number): string => describeData(program, address);
    const accessed = (address: number, access: 'read' | 'write'): void =>
      this.observer.accessed?.(address, access, this.current);
    this.data = new DataSpace({ device, cells, chip, rom, scheduler, notify, nameOf, accessed });
    const interrupted = (number: number): void => this.observer.interrupted?.(number);
    const activity = (mask: number): void => this.activityChanged(mask);
    this.control = new Control({ program, cpu, chip, pins, scheduler, timebase, notify, interrupted, activity });
    this.carryFlip = device.core.invertedCarry ? 1 : 0;
    this.carefulStep = new CarefulStep(cpu, this.data, scheduler, this.carryFlip);
    const parts = [timebase, pins, scheduler, this.control, ...chip.all].map(({ state }) => state);
    this.live = { cpu, cells: cells.subarray(0, DATA_SIZE), parts };

    if (options.eeprom) chip.eeprom?.state.bytes.set(options.eeprom);
    // Inputs at time 0 are the levels at power-on, not edges.
    scheduler.refresh();
    scheduler.applyInputs();
    this.control.reset();
  }

  /** The physical address of the next instruction. */
  get address(): number {
    return physicalAddress(this.cpu.pc, this.cpu.page);
  }

  /** That, or while asleep the address of the WAIT or STOP. */
  get place(): number {
    const { pc, page, sleep } = this.cpu;
    return physicalAddress(sleep === 'wait' || sleep === 'stop' ? (pc - 1) & 0xfff : pc, page);
  }

  get seconds(): number {
    return this.timebase.time / this.timebase.hertz;
  }

  get isIdle(): boolean {
    return this.cpu.sleep !== 'awake' && this.scheduler.due === Infinity && !this.control.needsAttention;
  }

  /** The host's effort so far, in about the time of one plain instruction. */
  get work(): number {
    return this.plainWork + this.scheduler.events * WORK_PER_DETOUR;
  }

  signalLevel(signal: number): number {
    return signal >> 3 === ACTIVITY_GROUP ? (this.activity >> (signal & 7)) & 1 : this.pins.level(signal);
  }

  /** Ends the run once the current instruction is complete. */
  requestStop(): void {
    this.stopRequested = true;
  }

  /** Tells the observer of the place where the machine is, as if it had just arrived. Returns whether that asked to stop. */
  announce(): boolean {
    this.stopRequested = false;
    this.tellArrival();
    return this.stopRequested;
  }

  watch(addresses: ReadonlySet<number>): void {
    this.watched = addresses;
    for (let address = 0; address < DATA_SIZE; address++) this.cells[address] &= ~WATCHED;
    for (const address of addresses) this.cells[address] |= WATCHED;
  }

  /** Wraps any change made from outside between runs. */
  edit(change: () => void): void {
    this.current = this.place;
    change();
    this.scheduler.refresh();
  }

  snapshot(): Snapshot {
    const copy = cloneData(this.live);
    for (const address of this.watched) copy.cells[address] &= ~WATCHED;
    // What lies above the top of the stack is not state.
    copy.cpu.stack.fill(0, copy.cpu.depth);
    return { ...copy, image: this.rom.image };
  }

  restore({ image, ...state }: Snapshot): void {
    copyData(this.live, state);
    this.rom.setImage(image);
    this.watch(this.watched);
    this.activity = this.control.activityMask();
    this.scheduler.refresh();
  }

  run({ cycles = Infinity, time = Infinity, work = Infinity }: RunLimit): RunEnd {
    const { cpu, timebase } = this;
    const workEnd = this.work + work;
    let end: RunEnd | undefined;
    this.stopRequested = false;
    while (!end) {
      const last =
        time === Infinity ? cycles : Math.min(cycles, Math.ceil(timebase.clockAtTime(time) / CLOCKS_PER_CYCLE));
      if (this.stopRequested) end = 'stopped';
      else if (cpu.cycles >= last) end = 'limit';
      else if (this.work >= workEnd) end = 'work';
      else if (last === Infinity && this.isIdle) end = 'idle';
      else if (!this.advance(last)) end = 'illegal-opcode';
    }
    // The state is the same however the run was cut into pieces.
    this.scheduler.sync();
    return end;
  }

  /** Goes on to `last`, the next event, or an instruction that needs care. Returns false at an illegal opcode. */
  private advance(last: number): boolean {
    const { cpu, control } = this;
    const due = control.needsAttention ? cpu.cycles + 1 : Math.ceil(this.scheduler.due / CLOCKS_PER_CYCLE);
    const until = Math.min(last, due);
    this.plainWork += WORK_PER_DETOUR;
    if (cpu.sleep !== 'awake') cpu.cycles = until;
    else if (!this.runInstructions(Math.min(until - cpu.cycles, LONGEST_BURST))) return false;
    this.current = this.place;
    control.settle();
    this.tellArrival();
    return true;
  }

  private tellArrival(): void {
    if (this.cpu.sleep === 'awake' && this.isTrapped()) this.observer.arrived?.(this.address);
  }

  private isTrapped(): boolean {
    return this.trapEverywhere || (this.rom.traps.size > 0 && this.rom.traps.has(this.address));
  }

  private runInstructions(budget: number): boolean {
    const { cpu } = this;
    const view = this.rom.view(cpu.page);
    if (!this.trapEverywhere) {
      const before = cpu.instructions;
      const left = execute(cpu, view.code, this.cells, budget, this.carryFlip, cpu.page << FRAME_PAGE_SHIFT);
      this.plainWork += cpu.instructions - before;
      if (left <= 0 || (left < budget && (this.isTrapped() || !view.at(cpu.pc)))) return true;
    }
    const address = (this.current = this.address);
    const trapped = this.isTrapped();
    const instruction = view.at(cpu.pc);
    if (!instruction) {
      this.notify(
        'illegal-opcode',
        () => `Illegal opcode ${hex(this.rom.image.bytes[address])} at ${hex(address, 3)}.`,
      );
      return false;
    }
    this.instructionStart = cpu.cycles;
    const popped = this.runOne(instruction);
    if (trapped && this.observer.executed) {
      this.scheduler.sync();
      this.observer.executed(address, popped);
    }
    return true;
  }

  private runOne(instruction: Decoded): Frame | undefined {
    const { cpu, control, current } = this;
    const { flow, mnemonic, size, cycles } = instruction.form;
    if (instruction.blank) {
      if (cpu.blankUntil !== cpu.cycles)
        this.notify('unprogrammed-rom', () => `The program runs into unprogrammed ROM at ${hex(current, 3)}.`);
      cpu.blankUntil = cpu.cycles + cycles;
    }
    if (flow !== 'call' && flow !== 'return' && flow !== 'sleep') return void this.carefulStep.run(instruction);

    cpu.cycles += cycles;
    cpu.instructions++;
    cpu.pc = (cpu.pc + size) & 0xfff;
    this.scheduler.catchUp(cpu.cycles * CLOCKS_PER_CYCLE);
    if (flow === 'return') return control.leave(mnemonic === 'reti');
    if (flow === 'sleep') control.fallAsleep(mnemonic === 'stop' ? 'stop' : 'wait');
    else {
      control.push(cpu.pc, 'call');
      cpu.pc = instruction.target ?? 0;
    }
    return undefined;
  }

  private pinsChanged(group: number, mask: number): void {
    this.signalChanges(group, mask);
    for (const peripheral of this.chip.all) peripheral.pinsChanged?.();
    if (group === CONTROL_GROUP && !this.pins.isHigh(RESET_PIN)) this.control.state.resetPulled = true;
  }

  private activityChanged(mask: number): void {
    const changes = mask ^ this.activity;
    this.activity = mask;
    this.signalChanges(ACTIVITY_GROUP, changes);
  }

  private signalChanges(group: number, mask: number): void {
    if (!this.observer.signalled) return;
    for (let bit = 0; mask >> bit !== 0; bit++) {
      if ((mask >> bit) & 1)
        this.observer.signalled(this.timebase.time, group * 8 + bit, this.signalLevel(group * 8 + bit));
    }
  }
}
