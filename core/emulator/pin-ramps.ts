import type { Input } from './inputs';
import type { Pins } from './pins';
import { type Ramp, rampValue, steadyAt, THRESHOLD_VOLTS, thresholdTime } from './ramp';
import type { Alarm, Scheduler } from './scheduler';
import type { Timebase } from './timebase';

/**
 * The voltages that a stimulus file moves in a straight line. A ramp has two events: crossing the logic threshold, and
 * ending.
 */
export class PinRamps {
  /**
   * Only the pins that the file ramps have an entry, which keeps snapshots small. `crossing` is when the threshold is
   * crossed, and Infinity after that.
   */
  readonly state: (Ramp & { readonly pin: number; crossing: number })[];
  private readonly alarm: Alarm | undefined;

  constructor(
    inputs: readonly Input[],
    private readonly pins: Pins,
    private readonly scheduler: Scheduler,
    private readonly timebase: Timebase,
  ) {
    const ramped = new Set<number>();
    for (const input of inputs) if ('pin' in input && input.over) ramped.add(input.pin);
    this.state = [...ramped].map((pin) => ({ ...steadyAt(0), pin, crossing: Infinity }));
    this.alarm = ramped.size > 0 ? scheduler.addAlarm(this) : undefined;
    for (const ramp of this.state) pins.rampVolts[ramp.pin] = () => rampValue(ramp, timebase.time);
  }

  /** Starts a ramp from the pin's present voltage. */
  start(pin: number, to: number, periods: number): void {
    const ramp = this.state.find((candidate) => candidate.pin === pin);
    if (!ramp) return this.pins.drive(pin, to);
    const [from, start] = [this.pins.voltsAt(pin), this.timebase.time];
    Object.assign(ramp, { from, to, start, end: start + periods });
    ramp.crossing = thresholdTime(ramp);
    this.pins.driveAlongRamp(pin, from >= THRESHOLD_VOLTS);
    this.publish();
  }

  advance(): void {
    const { pins, timebase, alarm } = this;
    // Taking a snapshot also calls this, so the alarm may not be due.
    if (!alarm || alarm.clock > timebase.state.clock) return;
    for (const ramp of this.state) {
      if (!pins.isRamping(ramp.pin) || timebase.time < Math.min(ramp.crossing, ramp.end)) continue;
      ramp.crossing = Infinity;
      if (timebase.time >= ramp.end) pins.drive(ramp.pin, ramp.to);
      else pins.driveAlongRamp(ramp.pin, ramp.to >= THRESHOLD_VOLTS);
    }
    this.publish();
  }

  publish(): void {
    const { pins, timebase, alarm } = this;
    if (!alarm) return;
    const times = this.state.map(({ pin, crossing, end }) =>
      pins.isRamping(pin) ? Math.min(crossing, end) : Infinity,
    );
    this.scheduler.set(alarm, Math.max(timebase.clockAtTime(Math.min(...times)), timebase.state.clock + 1));
  }
}
