import { CLOCKS_PER_CYCLE } from '../isa/form';
import type { CpuState } from './cpu-state';
import type { Input } from './inputs';
import type { Timebase } from './timebase';

/** Something that has events of its own. */
export interface Timed {
  /** Catches up with the present. If its alarm is due, this must set it anew. */
  advance(): void;
  /** Sets its alarm from its state. */
  publish(): void;
}

export interface Alarm {
  readonly owner: Timed;
  /** Infinity while nothing is due. Changed through `Scheduler.set`. */
  clock: number;
}

/**
 * Runs peripheral events and outside inputs in order of time. Within one clock the order is: peripheral events,
 * the CPU's access, its choice of interrupt, inputs. So an input made while stopped replays exactly from a file.
 */
export class Scheduler {
  readonly state = { nextInput: 0 };
  /**
   * The cycle up to which instructions may run without a check for events or interrupts. Anything that needs an earlier
   * check lowers it.
   */
  deadline = 0;
  /** How many events have been run. It measures the host's work, and is not machine state. */
  events = 0;
  /**
   * No alarm is due before this clock. After an alarm is postponed it may be too early, which only costs a needless
   * check.
   */
  private eventDue = Infinity;
  private inputDue = Infinity;
  private readonly alarms: Alarm[] = [];

  constructor(
    private inputs: readonly Input[],
    private readonly cpu: Readonly<CpuState>,
    private readonly timebase: Timebase,
    private readonly apply: (input: Input) => void,
  ) {}

  get nothingIsDue(): boolean {
    return this.inputDue === Infinity && this.alarms.every(({ clock }) => clock === Infinity);
  }

  /** The first cycle at or after the next event or input. */
  get dueCycle(): number {
    return Math.ceil((this.eventDue < this.inputDue ? this.eventDue : this.inputDue) / CLOCKS_PER_CYCLE);
  }

  /** The first cycle at or after the next input. */
  get inputCycle(): number {
    return Math.ceil(this.inputDue / CLOCKS_PER_CYCLE);
  }

  addAlarm(owner: Timed): Alarm {
    const alarm = { owner, clock: Infinity };
    this.alarms.push(alarm);
    return alarm;
  }

  set(alarm: Alarm, clock: number): void {
    alarm.clock = clock;
    if (clock >= this.eventDue) return;
    this.eventDue = clock;
    if (clock < this.deadline * CLOCKS_PER_CYCLE) this.deadline = Math.ceil(clock / CLOCKS_PER_CYCLE);
  }

  replaceInputs(inputs: readonly Input[]): void {
    this.inputs = inputs;
    this.state.nextInput = 0;
    this.awaitInput();
  }

  /** Makes the machine check interrupts, resets and the page once the current instruction is complete. */
  endBurst(): void {
    this.deadline = 0;
  }

  /** Sets every alarm anew. Call when the clock stops, starts or changes its rate, or after a snapshot was restored. */
  retime(): void {
    this.eventDue = Infinity;
    for (const { owner } of this.alarms) owner.publish();
    this.awaitInput();
    this.endBurst();
  }

  /** Runs what is due up to the CPU's clock, or some cycles ahead of it, except the inputs of that very clock. */
  catchUp(cyclesAhead = 0): void {
    const clock = (this.cpu.cycles + cyclesAhead) * CLOCKS_PER_CYCLE;
    while (this.eventDue <= clock || this.inputDue < clock) this.runNext();
    this.timebase.moveTo(clock);
  }

  /** Applies the inputs that `catchUp` left. */
  applyInputs(): void {
    while (this.inputDue <= this.timebase.state.clock) this.runNext();
  }

  /** Brings all counters up to date. Otherwise they only catch up when they are read. */
  sync(): void {
    for (const { owner } of this.alarms) owner.advance();
  }

  private runNext(): void {
    this.events++;
    if (this.inputDue < this.eventDue) this.applyInput();
    else this.ringAlarms();
  }

  private ringAlarms(): void {
    const { alarms, eventDue } = this;
    this.timebase.moveTo(eventDue);
    this.eventDue = Infinity;
    for (let index = 0; index < alarms.length; index++) {
      const alarm = alarms[index];
      if (alarm.clock === eventDue) alarm.owner.advance();
      if (alarm.clock < this.eventDue) this.eventDue = alarm.clock;
    }
  }

  private applyInput(): void {
    const input = this.inputs[this.state.nextInput++];
    this.timebase.moveTo(Math.max(this.inputDue, this.timebase.state.clock));
    this.awaitInput();
    this.apply(input);
  }

  private awaitInput(): void {
    const input = this.inputs.at(this.state.nextInput);
    this.inputDue = input ? this.timebase.clockAtTime(input.time) : Infinity;
  }
}
