import {
  isActiveAfter,
  readWatchdog,
  resetsAtOnce,
  WATCHDOG_RESET_VALUE,
  watchdogClocks,
  type WatchdogOption,
} from '../../devices/peripherals/watchdog';
import { CellIndex } from '../execute';
import type { Alarm } from '../scheduler';
import { computed, type Peripheral, type RegisterHandlers, type Wiring } from './peripheral';

export class Watchdog implements Peripheral {
  readonly state = { written: WATCHDOG_RESET_VALUE, expiresAt: 0, active: false, fired: false };
  readonly registers: RegisterHandlers;
  private readonly alarm: Alarm;

  constructor(
    private readonly address: number,
    private readonly option: WatchdogOption,
    private readonly wiring: Wiring,
  ) {
    this.alarm = wiring.scheduler.addAlarm(this);
    this.registers = [
      [
        address,
        computed(
          () => this.read(),
          (value) => this.write(value),
        ),
      ],
    ];
  }

  reset(): void {
    this.state.active = this.option === 'hardware';
    this.state.fired = false;
    this.write(WATCHDOG_RESET_VALUE);
  }

  advance(): void {
    if (this.state.active && this.wiring.timebase.now >= this.state.expiresAt) this.state.fired = true;
    this.publish();
  }

  publish(): void {
    const { cells, scheduler, timebase } = this.wiring;
    const { written, active, fired, expiresAt } = this.state;
    cells[CellIndex.Refresh] = (this.address << 8) | written;
    if (fired) scheduler.endBurst();
    scheduler.set(this.alarm, timebase.clockAtNow(active && !fired ? expiresAt : Infinity));
  }

  /** Writes the last value again. That can only delay the reset, so the inner loop need not stop for it. */
  refresh(): void {
    this.write(this.state.written);
  }

  describeReset(): string {
    return resetsAtOnce(this.state.written, true)
      ? 'Writing 0 to bit SR of the watchdog reset the chip.'
      : 'The watchdog ran out and reset the chip.';
  }

  private read(): number {
    return readWatchdog(this.state.written, this.state.expiresAt - this.wiring.timebase.now);
  }

  private write(value: number): void {
    const { state } = this;
    state.written = value;
    state.expiresAt = this.wiring.timebase.now + watchdogClocks(value);
    state.fired ||= resetsAtOnce(value, state.active);
    state.active = isActiveAfter(value, state.active);
    this.publish();
  }
}
