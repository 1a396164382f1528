import type { Timer as TimerRecord } from '../../devices/device';
import type { Peripheral, RegisterHandlers, Wiring } from './peripheral';

export const CLOCKS_PER_TIMER_TICK = 12;
const [TMZ, ETI, TOUT, DOUT, PSI, PS] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x07];
const PRESCALER_TOP = 0x7f;

export class Timer implements Peripheral {
  readonly state = { pscr: PRESCALER_TOP, tcr: 0xff, tscr: 0, output: 0, inputHigh: false, syncedAt: 0 };
  readonly registers: RegisterHandlers;

  constructor(
    private readonly record: TimerRecord,
    private readonly pin: number | undefined,
    private readonly wiring: Wiring,
  ) {
    const { state } = this;
    this.registers = [
      [
        record.pscr,
        {
          read: () => state.pscr,
          write: (value) => void (state.pscr = state.tscr & PSI ? value & PRESCALER_TOP : PRESCALER_TOP),
        },
      ],
      [record.tcr, { read: () => state.tcr, write: (value) => this.writeCounter(value) }],
      [record.tscr, { read: () => state.tscr, write: (value) => this.writeControl(value) }],
    ];
  }

  reset(): void {
    Object.assign(this.state, { tcr: 0xff, output: 0 });
    this.writeControl(0);
  }

  advance(now: number): void {
    const ticks = Math.floor(now / CLOCKS_PER_TIMER_TICK) - Math.floor(this.state.syncedAt / CLOCKS_PER_TIMER_TICK);
    this.state.syncedAt = now;
    if (ticks > 0 && this.countsClocks()) this.count(ticks);
  }

  nextEvent(): number {
    const { tscr, syncedAt } = this.state;
    if (tscr & TMZ || !(tscr & (ETI | TOUT)) || !this.countsClocks()) return Infinity;
    return (Math.floor(syncedAt / CLOCKS_PER_TIMER_TICK) + this.ticksToZero()) * CLOCKS_PER_TIMER_TICK;
  }

  requests(): number {
    return (this.state.tscr & (TMZ | ETI)) === (TMZ | ETI) ? 1 << this.record.interrupt : 0;
  }

  pinsChanged(): void {
    const { state, pin, wiring } = this;
    if (pin === undefined) return;
    const wasHigh = state.inputHigh;
    state.inputHigh = wiring.pins.isHigh(pin);
    const countsEdges = (state.tscr & (TOUT | DOUT | PSI)) === PSI && !wiring.timebase.state.stopped;
    if (countsEdges && state.inputHigh && !wasHigh) this.count(1);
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
    if (reachesZero) this.writeControl(state.tscr | TMZ);
  }

  private writeCounter(value: number): void {
    this.state.tcr = value;
    if (value === 0) this.writeControl(this.state.tscr | TMZ);
  }

  private writeControl(value: number): void {
    const { state } = this;
    if (value & TMZ && !(state.tscr & TMZ) && value & TOUT) state.output = value & DOUT ? 1 : 0;
    state.tscr = value;
    if (!(value & PSI)) state.pscr = PRESCALER_TOP;
    this.wiring.pins.output(this.pin, value & TOUT ? state.output : undefined);
  }
}
