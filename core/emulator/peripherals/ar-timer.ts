import type { ArTimer as ArTimerRecord } from '../../devices/device';
import { type Peripheral, plainRegister, type RegisterHandlers, type Wiring } from './peripheral';

const [TCLD, TEN, PWMOE, EIE, CPIE, OVIE, MODE] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x03];
const [EF, CPF, OVF] = [0x04, 0x02, 0x01];
const [CAPTURE, CAPTURE_WITH_RESET, RELOAD_ON_EDGE] = [1, 2, 3];
const [CC, THIRD_OF_CLOCK, INPUT_PIN] = [0x03, 1, 2];
const [SL, RISING, FALLING] = [0x0c, 0x04, 0x0c];
/** Every ratio divides this, so one counter serves as the prescaler for all of them. */
const PRESCALER_SPAN = 3 * 128;

/** How many clocks, or input edges, make one step of the counter. */
export function arTimerRatio(arsc1: number): number {
  return (1 << (arsc1 >> 5)) * ((arsc1 & CC) === THIRD_OF_CLOCK ? 3 : 1);
}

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

  constructor(
    private readonly record: ArTimerRecord,
    private readonly pins: { readonly input: number | undefined; readonly output: number | undefined },
    private readonly wiring: Wiring,
  ) {
    const { state } = this;
    this.registers = [
      [record.armc, { read: () => state.armc, write: (value) => this.writeControl(value) }],
      [record.arsc0, { read: () => state.arsc0, write: (value) => void (state.arsc0 &= value) }],
      [record.arsc1, plainRegister(state, 'arsc1')],
      [record.arrc, plainRegister(state, 'arrc')],
      [record.arcp, plainRegister(state, 'arcp')],
      [record.arlr, { read: () => state.counter, write: (value) => this.load(value) }],
    ];
  }

  reset(): void {
    Object.assign(this.state, { arsc0: 0, arsc1: 0, arrc: 0, arcp: 0, counter: 0, prescaler: 0, output: 0 });
    this.writeControl(0);
  }

  advance(now: number): void {
    const clocks = now - this.state.syncedAt;
    this.state.syncedAt = now;
    if (clocks > 0 && this.countsClocks()) this.feed(clocks);
  }

  nextEvent(): number {
    const { armc, arsc0, arsc1, counter, arcp, prescaler, syncedAt } = this.state;
    const matchIsAhead = arcp > counter || arcp >= this.restartValue();
    const awaited = (armc & OVIE && !(arsc0 & OVF)) || (armc & CPIE && !(arsc0 & CPF) && matchIsAhead);
    if (!this.countsClocks() || !(awaited || armc & PWMOE)) return Infinity;
    const ratio = arTimerRatio(arsc1);
    return syncedAt + this.stepsToEvent() * ratio - (prescaler % ratio);
  }

  requests(): number {
    // EIE, CPIE and OVIE lie two bits above their flags.
    return ((this.state.armc & (EIE | CPIE | OVIE)) >> 2) & this.state.arsc0 ? 1 << this.record.interrupt : 0;
  }

  pinsChanged(): void {
    const { state, pins, wiring } = this;
    if (pins.input === undefined || wiring.pins.isHigh(pins.input) === state.inputHigh) return;
    state.inputHigh = !state.inputHigh;
    if (wiring.timebase.state.stopped) return;
    if (state.inputHigh && state.armc & TEN && (state.arsc1 & CC) === INPUT_PIN) this.feed(1);
    if ((state.arsc1 & SL) !== (state.inputHigh ? RISING : FALLING)) return;
    state.arsc0 |= EF;
    const mode = state.armc & MODE;
    if (mode === CAPTURE || mode === CAPTURE_WITH_RESET) state.arrc = state.counter;
    if (mode === CAPTURE_WITH_RESET) this.load(0);
    if (mode === RELOAD_ON_EDGE) this.load(state.arrc);
  }

  private countsClocks(): boolean {
    return (this.state.armc & TEN) !== 0 && (this.state.arsc1 & CC) <= THIRD_OF_CLOCK;
  }

  /** In the capture modes ARRC holds a measurement, so the counter just wraps. */
  private restartValue(): number {
    const mode = this.state.armc & MODE;
    return mode === CAPTURE || mode === CAPTURE_WITH_RESET ? 0 : this.state.arrc;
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
    this.state.armc = value & ~TCLD;
    if (value & TCLD) this.load(this.state.arrc);
    this.drivePin();
  }

  private drivePin(): void {
    this.wiring.pins.output(this.pins.output, this.state.armc & PWMOE ? this.state.output : undefined);
  }
}
