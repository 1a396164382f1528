import type { Program } from '../program/program';
import type { RomImage } from '../image/rom-image';
import { CLOCKS_PER_CYCLE } from '../isa/form';
import { physicalAddress } from '../isa/memory-map';
import { hex } from '../text/numbers';
import { DEFAULT_CLOCK_HZ } from '../text/quantities';
import { SlowPath } from './slow-path';
import { DATA_SIZE, newCells } from './cells';
import { buildChip, type Chip } from './chip';
import { ControlUnit } from './control';
import { type CpuState, powerOnCpu } from './cpu-state';
import { describeData } from '../program/data-names';
import { DataSpace } from './data-space';
import { type Decoded, DecodedRom } from './decoded-rom';
import { CellIndex, type DecodedPage, execute, Halt, LONGEST_INSTRUCTION, Mark, WRITE_CYCLES } from './execute';
import type { Input, PartInput, WindowEdge } from './inputs';
import { Monitors } from './monitors';
import { type Notify, WarningRecord } from './notices';
import type { Observer, DecodedItem } from './observer';
import type { Wiring } from './peripherals/peripheral';
import type { WatchdogOption } from '../devices/peripherals/watchdog';
import { PinRamps } from './pin-ramps';
import { Pins } from './pins';
import { cloneData, copyData } from './plain-data';
import type { Profile } from './profile';
import { Requests } from './requests';
import { Scheduler } from './scheduler';
import { ACTIVITY_GROUP, findPin, FLOATING } from '../devices/signals';
import { Timebase } from './timebase';

/** What the parts around the chip are connected to. */
export interface CircuitWiring extends Pick<Wiring, 'timebase' | 'scheduler' | 'pins' | 'notify' | 'place'> {
  readonly decoded: (reading: DecodedItem) => void;
}

/** The parts around the chip. Their state is in each snapshot, and a reset leaves it alone. */
export interface ExternalCircuit {
  readonly state: object;
  apply(input: PartInput | WindowEdge): void;
  setPower(isOn: boolean): void;
  /** Called after a snapshot was restored. */
  restored(): void;
  /** Whether a part has an output on this pin. */
  drives(pin: number): boolean;
}

export interface MachineOptions {
  readonly clock?: number;
  readonly watchdog?: WatchdogOption;
  /** In order of time. */
  readonly inputs?: readonly Input[];
  readonly eeprom?: Uint8Array;
  readonly buildCircuit?: (wiring: CircuitWiring) => ExternalCircuit;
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
  readonly states: readonly object[];
  /** Snapshots share the image and never copy it. A debugger that writes to ROM makes a new image. */
  readonly image: RomImage;
}

/** The host's cost of a slow step or an event, and of a register write, measured in instructions of the inner loop. */
const WORK_PER_SLOW_STEP = 12;
const WORK_PER_WRITE = 4;
/**
 * The most cycles that the inner loop runs at a time. This bounds how far a run overshoots a limit of work, and lets a
 * 16-bit cell count the cycles of a burst.
 */
const LONGEST_BURST = 1 << 16;

/** A whole chip. Between runs it rests where an instruction is about to run, or asleep. */
export class Machine {
  readonly cpu: CpuState;
  readonly timebase: Timebase;
  readonly pins: Pins;
  readonly chip: Chip;
  readonly rom: DecodedRom;
  readonly data: DataSpace;
  readonly control: ControlUnit;
  readonly monitors: Monitors;
  readonly warnings = new WarningRecord();
  observer: Observer = {};
  profile: Profile | undefined;
  /** Treats every address as trapped. */
  trapEverywhere = false;
  /** The cycle at which the instruction that an observer is told about began. */
  instructionStart = 0;
  /** Changes to make just before the instruction at a trapped address. They belong to the run, so a replay repeats them. */
  readonly patches = new Map<number, () => void>();
  private readonly cells = newCells();
  private readonly scheduler: Scheduler;
  private readonly requests: Requests;
  private readonly slowPath: SlowPath;
  private readonly circuit: ExternalCircuit | undefined;
  private readonly ramps: PinRamps;
  private readonly live: Omit<Snapshot, 'image'> & { readonly states: object[] };
  private watched: ReadonlySet<number> = new Set();
  /** The physical address of the instruction that notices are reported at. */
  private current = 0;
  private activity = 0;
  private plainWork = 0;
  private stopRequested = false;
  private readonly notify: Notify = (kind, describe, subject, address = this.current) => {
    this.warnings.add(kind);
    this.observer.noticed?.({ kind, address, subject, describe });
  };

  constructor(
    readonly program: Program,
    options: MachineOptions = {},
  ) {
    const { device } = program;
    const { cells, notify } = this;
    const carryFlip = device.core.invertedCarry ? 1 : 0;
    const cpu = (this.cpu = powerOnCpu(device.core.stackLevels));
    const timebase = (this.timebase = new Timebase(options.clock ?? DEFAULT_CLOCK_HZ));
    const pins = (this.pins = new Pins(device, cells, (group, changes, high, floating) =>
      this.signalChanges(group, changes, high, floating),
    ));
    const scheduler = (this.scheduler = new Scheduler(options.inputs ?? [], cpu, timebase, (input) =>
      this.apply(input),
    ));
    const monitors = (this.monitors = new Monitors(cells, scheduler, timebase));
    pins.voltsChanged = (pin) => monitors.pinChanged(pin);
    this.ramps = new PinRamps(options.inputs ?? [], pins, scheduler, timebase);
    const requests = (this.requests = new Requests(scheduler, timebase));
    const pinNumber = (name: string | undefined): number | undefined => findPin(device, name)?.number;
    const place = (): number => this.current;
    const isDriven = (pin: number): boolean =>
      pins.isDriven(pin) ||
      (this.circuit?.drives(pin) ?? false) ||
      (options.inputs ?? []).some((input) => 'pin' in input && input.pin === pin);
    const wiring = { cells, timebase, scheduler, requests, pins, notify, pinNumber, place, isDriven };
    const chip = (this.chip = buildChip(device, options.watchdog ?? 'software', cpu, wiring));
    const rom = (this.rom = new DecodedRom(program.image, carryFlip));
    const nameOf = (address: number): string => describeData(program, address);
    const accessed = (address: number, access: 'read' | 'write'): void =>
      this.observer.accessed?.(address, access, this.current);
    const written = (address: number): void => monitors.written(address);
    this.data = new DataSpace({ device, cells, chip, rom, notify, nameOf, accessed, written });
    const interrupted = (number: number): void => this.observer.interrupted?.(number);
    const activity = (mask: number): void => this.activityChanged(mask);
    this.control = new ControlUnit({
      program,
      cpu,
      chip,
      pins,
      scheduler,
      requests,
      timebase,
      notify,
      interrupted,
      activity,
      resetChanged: () => monitors.touchAll(),
      powerChanged: (isOn) => {
        this.circuit?.setPower(isOn);
        if (!isOn) this.data.losePower();
      },
    });
    const instructionAt = (pc: number): Decoded | undefined => rom.view(cpu.page).at(pc & 0xfff);
    this.slowPath = new SlowPath({
      cpu,
      data: this.data,
      control: this.control,
      scheduler,
      notify,
      carryFlip,
      instructionAt,
    });
    this.circuit = options.buildCircuit?.({
      ...wiring,
      decoded: (reading) => this.observer.decoded?.(reading),
    });
    const states = [timebase, pins, scheduler, this.control, ...chip.all, this.ramps, this.warnings, this.circuit].map(
      (component) => component?.state ?? {},
    );
    this.live = { cpu, cells: cells.subarray(0, DATA_SIZE), states };

    if (options.eeprom) chip.eeprom?.state.bytes.set(options.eeprom);
    // Inputs at time 0 are the levels at power-on, not edges.
    scheduler.retime();
    scheduler.applyInputs();
    this.control.powerOn();
  }

  /** The physical address of the next instruction. */
  get address(): number {
    return physicalAddress(this.cpu.pc, this.cpu.page);
  }

  /** The address to show the user: that of the next instruction, or of the WAIT or STOP while the CPU sleeps. */
  get place(): number {
    const { pc, page, sleep } = this.cpu;
    return physicalAddress(sleep === 'wait' || sleep === 'stop' ? (pc - 1) & 0xfff : pc, page);
  }

  get seconds(): number {
    return this.timebase.time / this.timebase.hertz;
  }

  get isIdle(): boolean {
    return this.cpu.sleep !== 'awake' && this.scheduler.nothingIsDue && !this.control.needsAttention;
  }

  /** The host's effort so far, in about the time of one plain instruction. */
  get work(): number {
    return this.plainWork + this.scheduler.events * WORK_PER_SLOW_STEP;
  }

  signalLevel(signal: number): number {
    return signal >> 3 === ACTIVITY_GROUP ? (this.activity >> (signal & 7)) & 1 : this.pins.level(signal);
  }

  /** Ends the run once the current instruction is complete. */
  requestStop(): void {
    this.stopRequested = true;
    this.scheduler.endBurst();
  }

  /**
   * Tells the observer of the place where the machine is, as if it had just arrived. Returns whether the observer asked
   * to stop.
   */
  announce(): boolean {
    this.stopRequested = false;
    this.tellArrival();
    return this.stopRequested;
  }

  watch(addresses: ReadonlySet<number>): void {
    this.watched = addresses;
    for (let address = 0; address < DATA_SIZE; address++) this.cells[address] &= ~Mark.Watched;
    for (const address of addresses) this.cells[address] |= Mark.Watched;
  }

  /** Wraps any change made from outside between runs. */
  edit(change: () => void): void {
    this.current = this.place;
    change();
    this.monitors.touchAll();
  }

  /**
   * Adds a checker's plain data to each snapshot, so that it is restored with the chip. Call this before the first
   * snapshot.
   */
  keepInSnapshots(state: object): void {
    this.live.states.push(state);
  }

  snapshot(): Snapshot {
    // Bring lazy counters up to date and drop observers' marks, so that a snapshot does not depend on pauses or
    // watchers.
    this.scheduler.sync();
    const { cpu, cells, states } = cloneData(this.live);
    if (this.watched.size > 0 || this.monitors.isActive)
      for (let address = 0; address < DATA_SIZE; address++) cells[address] &= ~Mark.Observed;
    // Clear the unused stack entries, so that equal states give equal snapshots.
    cpu.stack.fill(0, cpu.depth);
    return { cpu, cells, states, image: this.rom.image };
  }

  restore({ cpu, cells, states, image }: Snapshot): void {
    copyData<Omit<Snapshot, 'image'>>(this.live, { cpu, cells, states });
    this.rom.setImage(image);
    for (const address of this.watched) this.cells[address] |= Mark.Watched;
    this.activity = this.control.activityMask();
    for (const peripheral of this.chip.all) peripheral.publish?.();
    this.scheduler.retime();
    this.requests.forgetTimes();
    this.circuit?.restored();
    this.monitors.restart();
  }

  run({ cycles = Infinity, time = Infinity, work = Infinity }: RunLimit): RunEnd {
    const { cpu, timebase, scheduler, control, monitors } = this;
    const workEnd = this.work + work;
    this.stopRequested = false;
    let last = cycles;
    let rateSince = -1;
    while (!this.stopRequested) {
      // The program may change the clock divider, and then the time limit falls on another cycle.
      if (rateSince !== timebase.state.baseClock) {
        rateSince = timebase.state.baseClock;
        last = Math.min(cycles, Math.ceil(timebase.clockAtTime(time) / CLOCKS_PER_CYCLE));
      }
      if (cpu.cycles >= last) return 'limit';
      if (this.work >= workEnd) return 'work';
      if (last === Infinity && this.isIdle) return 'idle';
      this.plainWork += WORK_PER_SLOW_STEP;
      const isAwake = cpu.sleep === 'awake';
      let until = Math.min(last, control.needsAttention ? cpu.cycles + 1 : scheduler.dueCycle);
      if (monitors.isActive) until = Math.min(until, monitors.nextCheck(cpu.cycles, isAwake));
      if (!isAwake) cpu.cycles = until;
      else {
        // Use the slow path near an input. The inner loop would let an instruction take effect before an expectation
        // that is due in the middle of it.
        const slowPathFrom = scheduler.inputCycle - LONGEST_INSTRUCTION;
        const isNearInput = cpu.cycles >= slowPathFrom;
        scheduler.deadline = Math.min(until, cpu.cycles + LONGEST_BURST, isNearInput ? Infinity : slowPathFrom);
        if (!this.runInstructions(isNearInput || monitors.needsSingleStep)) return 'illegal-opcode';
      }
      this.settle();
    }
    return 'stopped';
  }

  /** Replaces the inputs that are still to come. They are in order of time, and none lies in the past. */
  schedule(inputs: readonly Input[]): void {
    this.scheduler.replaceInputs(inputs);
  }

  /** Does what an entry of a stimulus file does, now. */
  apply(input: Input): void {
    if ('probe' in input) this.observer.probed?.(input.probe);
    else if ('power' in input) this.control.supply(input.power);
    else if (!('pin' in input)) this.circuit?.apply(input);
    else if (input.over && input.volts !== null) this.ramps.start(input.pin, input.volts, input.over);
    else this.pins.drive(input.pin, input.volts);
  }

  /** Brings the chip to the point where an instruction is about to run, or it sleeps on. */
  private settle(): void {
    const { scheduler, control, monitors } = this;
    // A change that wakes a monitor ends the burst, so in that case the latest instruction made the change.
    const changedBy = monitors.needsSingleStep ? this.current : this.place;
    this.current = this.place;
    scheduler.catchUp();
    if (monitors.isActive) monitors.check(changedBy);
    const { needsAttention } = control;
    const { events } = scheduler;
    if (needsAttention) control.attend();
    scheduler.applyInputs();
    if (monitors.isActive && (needsAttention || scheduler.events !== events)) monitors.check(this.place);
    this.tellArrival();
  }

  private tellArrival(): void {
    if (this.cpu.sleep === 'awake' && this.isTrapped()) this.observer.arrived?.(this.address);
  }

  private isTrapped(): boolean {
    return this.trapEverywhere || (this.rom.traps.size > 0 && this.rom.traps.has(this.address));
  }

  /** Goes on to the deadline or a trap. Returns false, having run nothing, at an illegal opcode. */
  private runInstructions(usesSlowPath: boolean): boolean {
    const { cpu, scheduler } = this;
    const view = this.rom.view(cpu.page);
    const start = cpu.instructions;
    while (cpu.cycles < scheduler.deadline) {
      if (!usesSlowPath && !this.trapEverywhere && this.runBurst(view.code) === Halt.BudgetSpent) break;
      let instruction = view.at(cpu.pc);
      const trapped = this.isTrapped();
      // Return before a trap or an illegal opcode, so that the observer is told of the arrival before it runs.
      if (cpu.instructions > start && (trapped || !instruction)) break;
      if (trapped && this.patches.size > 0) instruction = this.applyPatch();
      const address = (this.current = this.address);
      if (!instruction) {
        this.reportIllegalOpcode(address);
        return false;
      }
      this.plainWork += WORK_PER_SLOW_STEP;
      this.instructionStart = cpu.cycles;
      const popped = this.slowPath.run(instruction, this.profile);
      this.monitors.compareRegisters();
      if (!trapped) continue;
      this.observer.executed?.(address, popped);
      break;
    }
    this.plainWork += cpu.instructions - start;
    return true;
  }

  /**
   * Applies the patch at this address, and returns the instruction to run, which is another one if the patch set the
   * PC.
   */
  private applyPatch(): Decoded | undefined {
    this.patches.get((this.current = this.address))?.();
    return this.rom.view(this.cpu.page).at(this.cpu.pc);
  }

  /**
   * Runs the inner loop, and passes its writes to their peripherals, until the deadline or an instruction that needs
   * the slow path.
   */
  private runBurst(code: DecodedPage): Halt {
    const { cpu, cells, scheduler } = this;
    for (let budget; (budget = scheduler.deadline - cpu.cycles) > 0;) {
      const start = cpu.cycles;
      const written = execute(cpu, code, cells, budget | 0, this.profile);
      if (cells[CellIndex.RefreshedAfter] !== 0) this.refreshWatchdog(start);
      if (written === Halt.NeedsSlowPath) return written;
      if (written === Halt.BudgetSpent) break;
      this.plainWork += WORK_PER_WRITE;
      this.current = physicalAddress(cells[CellIndex.WriterPc], cpu.page);
      this.moveToWrite(cpu.cycles);
      this.data.writeRegister(written, cells[CellIndex.WrittenByte]);
      this.monitors.compareRegisters();
    }
    return Halt.BudgetSpent;
  }

  /** Carries out the last refresh of the burst that began at that cycle. */
  private refreshWatchdog(start: number): void {
    this.moveToWrite(start + this.cells[CellIndex.RefreshedAfter]);
    this.cells[CellIndex.RefreshedAfter] = 0;
    this.chip.watchdog.refresh();
  }

  private moveToWrite(end: number): void {
    this.instructionStart = end - WRITE_CYCLES;
    this.timebase.moveTo(end * CLOCKS_PER_CYCLE);
  }

  private reportIllegalOpcode(address: number): void {
    this.notify('illegal-opcode', () => `Illegal opcode ${hex(this.rom.image.bytes[address])} at ${hex(address, 3)}.`);
  }

  private activityChanged(mask: number): void {
    const changes = mask ^ this.activity;
    this.activity = mask;
    this.signalChanges(ACTIVITY_GROUP, changes, mask, 0);
  }

  private signalChanges(group: number, changes: number, high: number, floating: number): void {
    const { observer, monitors } = this;
    if (!observer.signalled && !monitors.isActive) return;
    const { time } = this.timebase;
    for (let rest = changes; rest !== 0; rest &= rest - 1) {
      const bit = 31 - Math.clz32(rest & -rest);
      monitors.pinChanged(group * 8 + bit);
      observer.signalled?.(time, group * 8 + bit, (floating >> bit) & 1 ? FLOATING : (high >> bit) & 1);
    }
  }
}
