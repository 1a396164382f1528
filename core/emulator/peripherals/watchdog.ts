import { CLOCKS_PER_WATCHDOG_COUNT, watchdogClocks, mirrored } from '../../devices/timing';
import type { Alarm } from '../scheduler';
import { computed, type Peripheral, type RegisterHandlers, type Wiring } from './peripheral';

/** The factory option: `hardware` is active from reset, `software` from when bit 0 is set. */
export type WatchdogOption = 'software' | 'hardware';

const [SR, C] = [0x02, 0x01];
const RESET_VALUE = 0xfe;

export class Watchdog implements Peripheral {
  readonly state = { written: RESET_VALUE, expiresAt: 0, active: false, fired: false };
  readonly registers: RegisterHandlers;
  private readonly alarm: Alarm;

  constructor(
    address: number,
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
    this.write(RESET_VALUE);
  }

  advance(): void {
    if (this.state.active && this.wiring.timebase.now >= this.state.expiresAt) this.state.fired = true;
    this.publish();
  }

  publish(): void {
    const { scheduler, timebase } = this.wiring;
    const { active, fired, expiresAt } = this.state;
    if (fired) scheduler.endBurst();
    scheduler.set(this.alarm, timebase.clockAtNow(active && !fired ? expiresAt : Infinity));
  }

  describeReset(): string {
    return this.state.written & SR
      ? 'The watchdog ran out and reset the chip.'
      : 'Writing 0 to bit SR of the watchdog reset the chip.';
  }

  private read(): number {
    const count = (Math.ceil((this.state.expiresAt - this.wiring.timebase.now) / CLOCKS_PER_WATCHDOG_COUNT) - 1) & 0x3f;
    return mirrored(count) | (this.state.written & (SR | C));
  }

  private write(value: number): void {
    const { state } = this;
    state.written = value;
    state.expiresAt = this.wiring.timebase.now + watchdogClocks(value);
    if (value & C) state.active = true;
    if (state.active && !(value & SR)) state.fired = true;
    this.publish();
  }
}
