import type { ArTimerSpec } from '../../devices/device';
import {
  arTimerCaptures,
  arTimerCountsClock,
  arTimerEdge,
  arTimerInput,
  arTimerMode,
  arTimerRatio,
  arTimerRequests,
  CPF,
  EF,
  OVF,
  PWMOE,
  TCLD,
  TEN,
  writeArControl,
  writeArFlags,
} from '../../devices/peripherals/ar-timer';
import { storeInCell } from '../cells';
import { requestLine, type RequestLine } from '../requests';
import type { Alarm } from '../scheduler';
import { computed, type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

/** Every ratio divides this, so one counter serves as the prescaler for all of them. */
const PRESCALER_SPAN = 3 * 128;

export class ArTimer implements Peripheral {
  readonly state = {
    armc: 0,
    arsc0: 0,
    arsc1: 0,
    arrc: 0,
    arcp: 0,
    counter: 0,
    prescaler: 0,
    output: 0,
    inputHigh: true,
    syncedAt: 0,
  };
  readonly registers: RegisterHandlers;
  private readonly outputPin: number | undefined;
  private readonly alarm: Alarm;
  private readonly request: RequestLine;

  constructor(
    private readonly record: ArTimerSpec,
    private readonly wiring: Wiring,
  ) {
    const { state } = this;
    const inputPin = wiring.pinNumber(record.inputPin);
    this.outputPin = wiring.pinNumber(record.outputPin);
    this.alarm = wiring.scheduler.addAlarm(this);
    this.request = requestLine(record.interrupt);
    if (inputPin !== undefined) wiring.pins.listen(inputPin, () => this.inputChanged(wiring.pins.isHigh(inputPin)));
    const writing = (change: (value: number) => unknown) => (value: number) => {
      this.advance();
      change(value);
      this.publish();
    };
    const readCounter = (): number => {
      this.advance();
      return state.counter;
    };
    this.registers = [
      [
        record.armc,
        steady(
          () => state.armc,
          writing((value) => this.writeControl(value)),
        ),
      ],
      [
        record.arsc0,
        steady(
          () => state.arsc0,
          writing((value) => (state.arsc0 = writeArFlags(value, state.arsc0))),
        ),
      ],
      [
        record.arsc1,
        steady(
          () => state.arsc1,
          writing((value) => (state.arsc1 = value)),
        ),
      ],
      [
        record.arrc,
        steady(
          () => state.arrc,
          writing((value) => (state.arrc = value)),
        ),
      ],
      [
        record.arcp,
        steady(
          () => state.arcp,
          writing((value) => (state.arcp = value)),
        ),
      ],
      [
        record.arlr,
        computed(
          readCounter,
          writing((value) => this.load(value)),
        ),
      ],
    ];
  }

  reset(): void {
    this.advance();
    Object.assign(this.state, { arsc0: 0, arsc1: 0, arrc: 0, arcp: 0, counter: 0, prescaler: 0, output: 0 });
    this.writeControl(0);
    this.publish();
  }

  advance(): void {
    const { now } = this.wiring.timebase;
    const clocks = now - this.state.syncedAt;
    this.state.syncedAt = now;
    if (clocks === 0 || !this.countsClocks()) return;
    this.feed(clocks);
    this.publish();
  }

  publish(): void {
    const { state, record } = this;
    const { cells, requests, scheduler, timebase } = this.wiring;
    storeInCell(cells, record.armc, state.armc);
    storeInCell(cells, record.arsc0, state.arsc0);
    storeInCell(cells, record.arsc1, state.arsc1);
    storeInCell(cells, record.arrc, state.arrc);
    storeInCell(cells, record.arcp, state.arcp);
    requests.set(this.request, arTimerRequests(state.armc, state.arsc0));
    scheduler.set(this.alarm, timebase.clockAtNow(this.nextEvent()));
  }

  /** When a flag or the output may next change. */
  private nextEvent(): number {
    const { armc, arsc0, arsc1, counter, arcp, prescaler, syncedAt } = this.state;
    const matchIsAhead = arcp > counter || arcp >= this.restartValue();
    const changes = armc & PWMOE || !(arsc0 & OVF) || (!(arsc0 & CPF) && matchIsAhead);
    if (!this.countsClocks() || !changes) return Infinity;
    const ratio = arTimerRatio(arsc1);
    return syncedAt + this.stepsToEvent() * ratio - (prescaler % ratio);
  }

  private inputChanged(high: boolean): void {
    const { state } = this;
    if (high === state.inputHigh) return;
    this.advance();
    state.inputHigh = high;
    if (high && state.armc & TEN && arTimerInput(state.arsc1) === 'input pin') this.feed(1);
    if (arTimerEdge(state.arsc1) === (high ? 'rising' : 'falling')) this.takeEdge();
    this.publish();
  }

  private takeEdge(): void {
    const { state } = this;
    state.arsc0 |= EF;
    const mode = arTimerMode(state.armc);
    if (arTimerCaptures(state.armc)) state.arrc = state.counter;
    if (mode === 'capture with reset') this.load(0);
    if (mode === 'reload on an edge') this.load(state.arrc);
  }

  private countsClocks(): boolean {
    return (this.state.armc & TEN) !== 0 && arTimerCountsClock(this.state.arsc1);
  }

  /** In the capture modes ARRC holds a measurement, so the counter just wraps. */
  private restartValue(): number {
    return arTimerCaptures(this.state.armc) ? 0 : this.state.arrc;
  }

  private stepsToEvent(): number {
    const { counter, arcp } = this.state;
    return (arcp > counter ? arcp : 0x100) - counter;
  }

  private feed(pulses: number): void {
    const { state } = this;
    const ratio = arTimerRatio(state.arsc1);
    let steps = Math.floor(((state.prescaler % ratio) + pulses) / ratio);
    state.prescaler = (state.prescaler + pulses) % PRESCALER_SPAN;
    while (steps > 0) {
      const run = Math.min(steps, this.stepsToEvent());
      steps -= run;
      state.counter += run;
      if (state.counter > 0xff) {
        state.counter = this.restartValue();
        state.arsc0 |= OVF;
        state.output = 1;
        // After one whole period, further ones change nothing.
        const period = 0x100 - state.counter;
        if (steps > period) steps = period + (steps % period);
      }
      if (state.counter === state.arcp) {
        state.arsc0 |= CPF;
        state.output = 0;
      }
    }
    this.drivePin();
  }

  private load(value: number): void {
    this.state.counter = value;
    this.state.prescaler = 0;
  }

  private writeControl(value: number): void {
    this.state.armc = writeArControl(value);
    if (value & TCLD) this.load(this.state.arrc);
    this.drivePin();
  }

  private drivePin(): void {
    this.wiring.pins.output(this.outputPin, this.state.armc & PWMOE ? this.state.output : undefined);
  }
}
