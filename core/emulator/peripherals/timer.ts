import { DOUT, ETI, PS, PSI, TMZ, TOUT } from '../../devices/bit-masks';
import type { Timer as TimerRecord } from '../../devices/device';
import { CLOCKS_PER_TIMER_TICK } from '../../devices/timing';
import { show } from '../cells';
import { requestLine, type RequestLine } from '../requests';
import type { Alarm } from '../scheduler';
import { computed, type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

const PRESCALER_TOP = 0x7f;

export class Timer implements Peripheral {
  /** `tick` counts the clock / 12, up to where the rest was last worked out. */
  readonly state = { pscr: PRESCALER_TOP, tcr: 0xff, tscr: 0, output: 0, inputHigh: false, tick: 0 };
  readonly registers: RegisterHandlers;
  private readonly pin: number | undefined;
  private readonly alarm: Alarm;
  private readonly request: RequestLine;

  constructor(
    private readonly record: TimerRecord,
    private readonly wiring: Wiring,
  ) {
    this.pin = wiring.pinNumber(record.pin);
    this.alarm = wiring.scheduler.addAlarm(this);
    this.request = requestLine(record.interrupt);
    this.state.inputHigh = this.pin !== undefined && wiring.pins.isHigh(this.pin);
    wiring.pins.listen(this.pin, () => this.pinChanged());
    this.registers = [
      [
        record.pscr,
        computed(
          () => this.present().pscr,
          (value) => this.writePrescaler(value),
        ),
      ],
      [
        record.tcr,
        computed(
          () => this.present().tcr,
          (value) => this.writeCounter(value),
        ),
      ],
      [
        record.tscr,
        steady(
          () => this.state.tscr,
          (value) => this.writeControl(value),
        ),
      ],
    ];
  }

  reset(): void {
    Object.assign(this.present(), { tcr: 0xff, output: 0 });
    this.setControl(0);
  }

  advance(): void {
    const tick = Math.floor(this.wiring.timebase.now / CLOCKS_PER_TIMER_TICK);
    const ticks = tick - this.state.tick;
    this.state.tick = tick;
    if (ticks > 0 && this.countsClocks()) this.count(ticks);
  }

  publish(): void {
    const { cells, requests, scheduler, timebase } = this.wiring;
    const { tscr, tick } = this.state;
    show(cells, this.record.tscr, tscr);
    requests.set(this.request, (tscr & (TMZ | ETI)) === (TMZ | ETI));
    const zeroAt = tscr & TMZ || !this.countsClocks() ? Infinity : (tick + this.ticksToZero()) * CLOCKS_PER_TIMER_TICK;
    scheduler.set(this.alarm, timebase.clockAtNow(zeroAt));
  }

  private present(): Timer['state'] {
    this.advance();
    return this.state;
  }

  private pinChanged(): void {
    const state = this.present();
    const wasHigh = state.inputHigh;
    state.inputHigh = this.pin !== undefined && this.wiring.pins.isHigh(this.pin);
    if ((state.tscr & (TOUT | DOUT | PSI)) === PSI && state.inputHigh && !wasHigh) this.count(1);
    this.publish();
  }

  private countsClocks(): boolean {
    const { tscr, inputHigh } = this.state;
    return (tscr & PSI) !== 0 && (this.pin === undefined || (tscr & TOUT) !== 0 || ((tscr & DOUT) !== 0 && inputHigh));
  }

  /** TCR steps each time the low PS bits of the prescaler wrap. */
  private ticksToStep(): number {
    return (this.state.pscr & ((1 << (this.state.tscr & PS)) - 1)) + 1;
  }

  private ticksToZero(): number {
    return this.ticksToStep() + (((this.state.tcr - 1) & 0xff) << (this.state.tscr & PS));
  }

  private count(ticks: number): void {
    const { state } = this;
    const reachesZero = ticks >= this.ticksToZero();
    const steps = Math.floor((ticks - this.ticksToStep()) / (1 << (state.tscr & PS))) + 1;
    state.tcr = (state.tcr - steps) & 0xff;
    state.pscr = (state.pscr - ticks) & PRESCALER_TOP;
    if (reachesZero && !(state.tscr & TMZ)) this.setControl(state.tscr | TMZ);
  }

  private writePrescaler(value: number): void {
    const state = this.present();
    state.pscr = state.tscr & PSI ? value & PRESCALER_TOP : PRESCALER_TOP;
    this.publish();
  }

  private writeCounter(value: number): void {
    this.present().tcr = value;
    if (value === 0) this.setControl(this.state.tscr | TMZ);
    else this.publish();
  }

  private writeControl(value: number): void {
    this.advance();
    this.setControl(value);
  }

  private setControl(value: number): void {
    const { state } = this;
    if (value & TMZ && !(state.tscr & TMZ) && value & TOUT) state.output = value & DOUT ? 1 : 0;
    state.tscr = value;
    if (!(value & PSI)) state.pscr = PRESCALER_TOP;
    this.wiring.pins.output(this.pin, value & TOUT ? state.output : undefined);
    this.publish();
  }
}
