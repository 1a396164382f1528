import type { TimerSpec } from '../../devices/device';
import {
  CLOCKS_PER_TIMER_TICK,
  DOUT,
  ETI,
  pinDependence,
  PRESCALER_TOP,
  PS,
  PSI,
  stepsToZero,
  timerInput,
  TMZ,
  TOUT,
} from '../../devices/peripherals/timer';
import { storeInCell } from '../cells';
import { requestLine, type RequestLine } from '../requests';
import type { Alarm } from '../scheduler';
import { computed, type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

/** A program may set TSCR bit by bit, so a mode is only checked for mistakes once it has lasted this many clocks. */
const SETTLING_CLOCKS = 256;

export class Timer implements Peripheral {
  readonly state = {
    pscr: PRESCALER_TOP,
    tcr: 0xff,
    tscr: 0,
    output: 0,
    inputHigh: false,
    /** The tick of the clock divided by 12 up to which the other fields are up to date. */
    tick: 0,
    /**
     * When to check that something drives the timer's input pin, and the address of the instruction that selected that
     * input.
     */
    checkAt: Infinity,
    startedBy: 0,
  };
  readonly registers: RegisterHandlers;
  private readonly pin: number | undefined;
  private readonly alarm: Alarm;
  private readonly request: RequestLine;

  constructor(
    private readonly record: TimerSpec,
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
    Object.assign(this.present(), { tcr: 0xff, output: 0, checkAt: Infinity });
    this.setControl(0);
  }

  advance(): void {
    const tick = Math.floor(this.wiring.timebase.now / CLOCKS_PER_TIMER_TICK);
    const ticks = tick - this.state.tick;
    this.state.tick = tick;
    if (ticks > 0 && this.countsClocks()) this.count(ticks);
    if (this.wiring.timebase.now >= this.state.checkAt) this.checkPin();
  }

  publish(): void {
    const { cells, requests, scheduler, timebase } = this.wiring;
    const { tscr, tick, checkAt } = this.state;
    storeInCell(cells, this.record.tscr, tscr);
    requests.set(this.request, (tscr & (TMZ | ETI)) === (TMZ | ETI));
    const zeroAt = tscr & TMZ || !this.countsClocks() ? Infinity : (tick + this.ticksToZero()) * CLOCKS_PER_TIMER_TICK;
    scheduler.set(this.alarm, timebase.clockAtNow(Math.min(zeroAt, checkAt)));
  }

  private present(): Timer['state'] {
    this.advance();
    return this.state;
  }

  private checkPin(): void {
    const { state, pin, wiring } = this;
    const dependence = pinDependence(this.record, state.tscr);
    state.checkAt = Infinity;
    this.publish();
    if (dependence === undefined || pin === undefined || wiring.isDriven(pin)) return;
    const describe = (): string => `${dependence}, and nothing drives that pin. To count the clock, set TOUT.`;
    wiring.notify('timer-counts-pin', describe, undefined, state.startedBy);
  }

  private pinChanged(): void {
    const state = this.present();
    const wasHigh = state.inputHigh;
    state.inputHigh = this.pin !== undefined && this.wiring.pins.isHigh(this.pin);
    if (timerInput(this.record, state.tscr) === 'edges' && state.inputHigh && !wasHigh) this.count(1);
    this.publish();
  }

  private countsClocks(): boolean {
    const input = timerInput(this.record, this.state.tscr);
    return input === 'clock' || (input === 'gate' && this.state.inputHigh);
  }

  /** TCR steps each time the low PS bits of the prescaler wrap. */
  private ticksToStep(): number {
    return (this.state.pscr & ((1 << (this.state.tscr & PS)) - 1)) + 1;
  }

  private ticksToZero(): number {
    return this.ticksToStep() + ((stepsToZero(this.state.tcr) - 1) << (this.state.tscr & PS));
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
    const { state, record, wiring } = this;
    this.advance();
    const input = timerInput(record, value);
    if ((input === 'edges' || input === 'gate') && input !== timerInput(record, state.tscr))
      Object.assign(state, { checkAt: wiring.timebase.now + SETTLING_CLOCKS, startedBy: wiring.place() });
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
