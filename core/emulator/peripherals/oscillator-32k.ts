import {
  EOSCI,
  OSCEOC,
  type Oscillator32kSpec,
  oscillator32kPeriod,
  OSCRUN,
  writeOscillator32k,
} from '../../devices/peripherals/oscillator-32k';
import { storeInCell } from '../cells';
import { requestLine, type RequestLine } from '../requests';
import type { Alarm } from '../scheduler';
import { type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

/**
 * The 32 kHz oscillator has its own crystal. So it counts in `time`, which the clock divider does not affect, and runs
 * on in STOP.
 */
export class Oscillator32k implements Peripheral {
  /** `flagAt` is when OSCEOC will be set. It is Infinity while the oscillator is off, or the flag is already set. */
  readonly state = { control: 0, startedAt: 0, flagAt: Infinity };
  readonly registers: RegisterHandlers;
  private readonly alarm: Alarm;
  private readonly request: RequestLine;

  constructor(
    private readonly record: Oscillator32kSpec,
    private readonly wiring: Wiring,
  ) {
    this.alarm = wiring.scheduler.addAlarm(this);
    this.request = requestLine(record.interrupt);
    this.registers = [
      [
        record.ocr32,
        steady(
          () => this.state.control,
          (value) => this.write(value),
        ),
      ],
    ];
  }

  /** The time of the next tick, or undefined while the oscillator is off. */
  get nextTick(): number | undefined {
    const { control, startedAt } = this.state;
    const { time, hertz } = this.wiring.timebase;
    const period = oscillator32kPeriod(hertz);
    return control & OSCRUN ? time + period - ((time - startedAt) % period) : undefined;
  }

  reset(): void {
    this.write(0);
  }

  advance(): void {
    const { state } = this;
    if (this.wiring.timebase.time < state.flagAt) return;
    state.control |= OSCEOC;
    state.flagAt = Infinity;
    this.publish();
  }

  publish(): void {
    const { cells, requests, scheduler, timebase } = this.wiring;
    const { control, flagAt } = this.state;
    storeInCell(cells, this.record.ocr32, control);
    requests.set(this.request, (control & (EOSCI | OSCEOC)) === (EOSCI | OSCEOC));
    scheduler.set(this.alarm, timebase.clockAtTime(flagAt));
  }

  private write(value: number): void {
    const { state } = this;
    if (value & ~state.control & OSCRUN) state.startedAt = this.wiring.timebase.time;
    state.control = writeOscillator32k(value, state.control);
    state.flagAt = state.control & OSCEOC ? Infinity : (this.nextTick ?? Infinity);
    this.publish();
  }
}
