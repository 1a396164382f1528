import { CLOCKS_PER_CYCLE } from '../isa/form';
import { DATA_SIZE } from './cells';
import { Mark } from './execute';
import type { Scheduler } from './scheduler';
import type { Timebase } from './timebase';

/** What can change the value that a monitor checks, like the sensitivity list of a process in VHDL. */
export interface Sensitivity {
  /** Data addresses. Each write to one triggers a check. */
  readonly written?: readonly number[];
  /** Addresses of steady registers. Each change of value triggers a check. */
  readonly steady?: readonly number[];
  /** Pins. A change of level, or of what drives the voltage, triggers a check. */
  readonly pins?: readonly number[];
  /** Check after each instruction, for values such as the PC. */
  readonly eachInstruction?: boolean;
  /** Check after each cycle, for values that also change while the chip sleeps, such as a timer's count. */
  readonly eachCycle?: boolean;
  /** While this returns true, the value changes smoothly without events, so it is sampled every millisecond. */
  readonly isMoving?: () => boolean;
}

/** Checks the machine between two instructions whenever something may have changed. It never changes the run. */
export interface Monitor {
  readonly sensitivity: Sensitivity;
  /** Checks the machine. `address` is that of the instruction which made the change, or else where the program is. */
  check(address: number): void;
}

interface Entry {
  readonly monitor: Monitor;
  /** Copied from the monitor's sensitivity, because all entries have the same shape and so are quicker to read. */
  readonly isAlwaysDue: boolean;
  readonly isMoving: (() => boolean) | undefined;
  isDue: boolean;
  /** The time of the next sample, in oscillator periods. Infinity while the value is not moving. */
  sampleAt: number;
}

const SAMPLES_PER_SECOND = 1000;

function indexBy(
  entries: readonly Entry[],
  keysOf: (sensitivity: Sensitivity) => readonly number[] | undefined,
): Entry[][] {
  const index: Entry[][] = [];
  for (const entry of entries)
    for (const key of new Set(keysOf(entry.monitor.sensitivity))) (index[key] ??= []).push(entry);
  return index;
}

/**
 * Runs each monitor only when something that it reads has changed. The result is the same as a check after every
 * instruction.
 */
export class Monitors {
  isActive = false;
  /** Whether the next instruction must run alone, because a check follows it. */
  needsSingleStep = false;
  private entries: readonly Entry[] = [];
  private byWritten: readonly (readonly Entry[] | undefined)[] = [];
  private byPin: readonly (readonly Entry[] | undefined)[] = [];
  private registers: readonly { readonly address: number; readonly entries: readonly Entry[]; seen: number }[] = [];
  private checksEachInstruction = false;
  private checksEachCycle = false;
  private sampleAt = Infinity;

  constructor(
    private readonly cells: Uint16Array,
    private readonly scheduler: Scheduler,
    private readonly timebase: Timebase,
  ) {}

  /** The latest cycle to which the machine may run or sleep on from `now`. */
  nextCheck(now: number, isAwake: boolean): number {
    const isPending = this.needsSingleStep && (isAwake || this.entries.some(({ isDue }) => isDue));
    if (isPending || this.checksEachCycle) return now + 1;
    return Math.max(now + 1, Math.ceil(this.timebase.clockAtTime(this.sampleAt) / CLOCKS_PER_CYCLE));
  }

  /** Adds a monitor. Its first check comes at the next instruction boundary. */
  add(monitor: Monitor): void {
    if (this.entries.some((entry) => entry.monitor === monitor)) return;
    const { eachInstruction = false, eachCycle = false, isMoving } = monitor.sensitivity;
    const entry = { monitor, isAlwaysDue: eachInstruction || eachCycle, isMoving, isDue: false, sampleAt: Infinity };
    this.replaceEntries([...this.entries, entry]);
    this.wake(entry);
  }

  remove(monitor: Monitor): void {
    const others = this.entries.filter((entry) => entry.monitor !== monitor);
    if (others.length < this.entries.length) this.replaceEntries(others);
  }

  /** Forces a check, after a change that a sensitivity cannot describe. */
  touch(monitor: Monitor): void {
    for (const entry of this.entries) if (entry.monitor === monitor) this.wake(entry);
  }

  /** Forces a check by every monitor, after a reset or an edit. */
  touchAll(): void {
    for (const entry of this.entries) this.wake(entry);
  }

  /** Call after a snapshot was restored. Samples keep to their times, so that a replay sees what the run saw. */
  restart(): void {
    if (!this.isActive) return;
    this.markCells();
    for (const register of this.registers) register.seen = this.cells[register.address] & 0xff;
    for (const entry of this.entries) {
      this.planSample(entry);
      entry.isDue = false;
      if (entry.sampleAt === Infinity) this.wake(entry);
    }
    this.sampleAt = Math.min(...this.entries.map(({ sampleAt }) => sampleAt));
  }

  written(address: number): void {
    const entries = this.byWritten[address];
    if (entries) for (const entry of entries) this.wake(entry);
  }

  pinChanged(pin: number): void {
    const entries = this.byPin[pin];
    if (entries) for (const entry of entries) this.wake(entry);
  }

  /** Call after anything that may have changed a register. */
  compareRegisters(): void {
    const { registers, cells } = this;
    for (let index = 0; index < registers.length; index++) {
      const register = registers[index];
      const value = cells[register.address] & 0xff;
      if (value === register.seen) continue;
      register.seen = value;
      for (const entry of register.entries) this.wake(entry);
    }
  }

  /** Call between two instructions. */
  check(address: number): void {
    this.compareRegisters();
    const { time } = this.timebase;
    if (!this.needsSingleStep && time < this.sampleAt) return;
    this.needsSingleStep = this.checksEachInstruction;
    let sampleAt = Infinity;
    for (const entry of this.entries) {
      if (entry.isDue || entry.isAlwaysDue || time >= entry.sampleAt) {
        entry.isDue = false;
        entry.monitor.check(address);
        this.planSample(entry);
      }
      if (entry.sampleAt < sampleAt) sampleAt = entry.sampleAt;
    }
    this.sampleAt = sampleAt;
  }

  private wake(entry: Entry): void {
    entry.isDue = this.needsSingleStep = true;
    this.scheduler.endBurst();
  }

  private planSample(entry: Entry): void {
    if (!entry.isMoving?.()) return void (entry.sampleAt = Infinity);
    const { time, hertz } = this.timebase;
    const interval = Math.ceil(hertz / SAMPLES_PER_SECOND);
    entry.sampleAt = (Math.floor(time / interval) + 1) * interval;
  }

  private replaceEntries(entries: readonly Entry[]): void {
    // Look for register changes first, because rebuilding the list forgets the values last seen.
    this.compareRegisters();
    this.entries = entries;
    this.isActive = entries.length > 0;
    this.byWritten = indexBy(entries, ({ written }) => written);
    this.byPin = indexBy(entries, ({ pins }) => pins);
    this.registers = indexBy(entries, ({ steady }) => steady).flatMap((readers, address) => ({
      address,
      entries: readers,
      seen: this.cells[address] & 0xff,
    }));
    this.checksEachCycle = entries.some(({ monitor }) => monitor.sensitivity.eachCycle);
    this.checksEachInstruction = entries.some(({ isAlwaysDue }) => isAlwaysDue);
    this.needsSingleStep = this.checksEachInstruction || entries.some(({ isDue }) => isDue);
    this.markCells();
  }

  private markCells(): void {
    const { cells, byWritten } = this;
    for (let address = 0; address < DATA_SIZE; address++)
      cells[address] = byWritten[address] ? cells[address] | Mark.Monitored : cells[address] & ~Mark.Monitored;
  }
}
