import type { Peripheral } from './peripherals/peripheral';
import type { Pins } from './pins';
import type { PinInput } from './stimulus';
import type { Timebase } from './timebase';

type Timed = Required<Pick<Peripheral, 'advance' | 'nextEvent'>>;
type Requester = Required<Pick<Peripheral, 'requests'>>;

/**
 * Runs peripheral events and outside inputs in order of time. Within one clock the order is: peripheral events,
 * the CPU's access, its choice of interrupt, inputs. So an input made while stopped replays exactly from a file.
 */
export class Scheduler {
  readonly state = { nextInput: 0 };
  /** The clock of the next event or input. */
  due = Infinity;
  /** One bit for each interrupt number with a request, enabled by GEN or not. */
  requests = 0;
  /** How many events have been run; a measure of work, not of the machine. */
  events = 0;
  private eventDue = Infinity;
  private readonly timed: readonly Timed[];
  private readonly requesters: readonly Requester[];

  constructor(
    peripherals: readonly Peripheral[],
    private readonly inputs: readonly PinInput[],
    private readonly timebase: Timebase,
    private readonly pins: Pins,
  ) {
    this.timed = peripherals.filter(
      (peripheral): peripheral is Peripheral & Timed => !!peripheral.advance && !!peripheral.nextEvent,
    );
    this.requesters = peripherals.filter((peripheral): peripheral is Peripheral & Requester => !!peripheral.requests);
  }

  /** Call after anything that may change when an event is due, or what is requested. */
  refresh(): void {
    let next = Infinity;
    for (const peripheral of this.timed) next = Math.min(next, peripheral.nextEvent());
    this.eventDue = this.timebase.clockAtNow(next);
    const input = this.inputs.at(this.state.nextInput);
    this.due = Math.min(this.eventDue, input ? this.timebase.clockAtTime(input.time) : Infinity);
    this.requests = 0;
    for (const peripheral of this.requesters) this.requests |= peripheral.requests();
  }

  /** Runs what is due up to `clock`, except the inputs of that very clock. */
  catchUp(clock: number): void {
    while (this.due < clock || this.eventDue === clock) this.runNext();
    this.timebase.moveTo(clock);
  }

  /** Applies the inputs that `catchUp` left. */
  applyInputs(): void {
    while (this.due <= this.timebase.state.clock) this.runNext();
  }

  /** Brings every peripheral's state up to the present. */
  sync(): void {
    const { now } = this.timebase;
    for (const peripheral of this.timed) peripheral.advance(now);
  }

  private runNext(): void {
    this.events++;
    this.timebase.moveTo(Math.max(this.due, this.timebase.state.clock));
    this.sync();
    if (this.due < this.eventDue) {
      const { pin, volts } = this.inputs[this.state.nextInput++];
      this.pins.drive(pin, volts);
    }
    this.refresh();
  }
}
