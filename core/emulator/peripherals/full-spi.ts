import type { FullSpiSpec } from '../../devices/device';
import {
  CPHA,
  CPOL,
  SOUT_TO_SPI,
  SPCLK,
  spiBitClocks,
  spiBitCount,
  SPIE,
  SPIN,
  SPINT,
  SPRUN,
  SPSTRT,
  writeSpiDivider,
} from '../../devices/peripherals/spi';
import { storeInCell } from '../cells';
import { requestLine, type RequestLine } from '../requests';
import type { Alarm } from '../scheduler';
import { type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

/** `edges` counts the clock edges so far, two for each bit. A master makes the next edge at `nextAt`. */
const IDLE = { activity: 'idle' as 'idle' | 'waiting for Sin' | 'shifting', edges: 0, nextAt: Infinity };
const AFTER_RESET = { data: 0, divider: 0, mode: 0, miscr: 0, sout: 0, sampled: 0, ...IDLE };

/** The SPI of the ST625x and ST626x, as master or slave. */
export class FullSpi implements Peripheral {
  readonly state = { ...AFTER_RESET, clockHigh: true };
  readonly registers: RegisterHandlers;
  private readonly clockPin: number | undefined;
  private readonly inputPin: number | undefined;
  private readonly outputPin: number | undefined;
  private readonly alarm: Alarm;
  private readonly request: RequestLine;

  constructor(
    private readonly record: FullSpiSpec,
    private readonly wiring: Wiring,
  ) {
    const { state } = this;
    this.clockPin = wiring.pinNumber(record.clockPin);
    this.inputPin = wiring.pinNumber(record.inputPin);
    this.outputPin = wiring.pinNumber(record.outputPin);
    this.alarm = wiring.scheduler.addAlarm(this);
    this.request = requestLine(record.interrupt);
    wiring.pins.listen(this.clockPin, () => this.clockChanged());
    wiring.pins.listen(this.inputPin, () => this.inputChanged());
    const writing = (change: (value: number) => unknown) => (value: number) => {
      change(value);
      this.changed();
    };
    this.registers = [
      [
        record.spidsr,
        steady(
          () => state.data,
          writing((value) => this.load(value)),
        ),
      ],
      [
        record.spidiv,
        steady(
          () => state.divider,
          writing((value) => (state.divider = writeSpiDivider(value, state.divider))),
        ),
      ],
      [
        record.spimod,
        steady(
          () => state.mode,
          writing((value) => this.writeMode(value)),
        ),
      ],
      [
        record.miscr,
        steady(
          () => state.miscr,
          writing((value) => (state.miscr = value)),
        ),
      ],
    ];
  }

  /** The state of the transfer in words, for the debugger. */
  get progress(): string {
    const { activity, edges, divider } = this.state;
    return activity === 'shifting' ? `${edges >> 1} of ${spiBitCount(divider)} bits shifted` : activity;
  }

  reset(): void {
    Object.assign(this.state, AFTER_RESET);
    this.changed();
  }

  advance(): void {
    if (this.wiring.timebase.now < this.state.nextAt) return;
    this.state.nextAt = Infinity;
    this.takeEdge();
  }

  publish(): void {
    const { state, record } = this;
    const { cells, requests, scheduler, timebase } = this.wiring;
    storeInCell(cells, record.spidsr, state.data);
    storeInCell(cells, record.spidiv, state.divider);
    storeInCell(cells, record.spimod, state.mode);
    storeInCell(cells, record.miscr, state.miscr);
    requests.set(this.request, (state.divider & SPINT) !== 0 && (state.mode & SPIE) !== 0);
    scheduler.set(this.alarm, timebase.clockAtNow(state.nextAt));
  }

  private isHigh(pin: number | undefined): boolean {
    return pin !== undefined && this.wiring.pins.isHigh(pin);
  }

  /** The level at which the clock stands between the edges so far and the next. */
  private clockLevel(): number {
    return (this.state.mode & CPOL) ^ (this.state.edges & 1);
  }

  private changed(): void {
    const { state } = this;
    const { pins, timebase } = this.wiring;
    const isMaster = (state.mode & SPCLK) !== 0;
    if (state.activity === 'waiting for Sin' && (!(state.mode & SPSTRT) || this.isHigh(this.inputPin)))
      state.activity = 'shifting';
    if (!isMaster || state.activity !== 'shifting') state.nextAt = Infinity;
    // The shortest bit takes 13 clocks, which is odd, so the second half of a bit gets the extra clock.
    else if (state.nextAt === Infinity)
      state.nextAt = timebase.now + ((spiBitClocks(state.divider) + (state.edges & 1)) >> 1);
    if (!(state.mode & CPHA)) state.sout = state.data >> 7;
    pins.output(this.clockPin, isMaster ? this.clockLevel() : undefined);
    pins.output(this.outputPin, state.miscr & SOUT_TO_SPI ? state.sout : undefined);
    this.publish();
  }

  private load(value: number): void {
    if (this.state.edges > 0)
      this.misuse('This write spoils the SPI transfer that is under way. Wait until SPRUN is clear.');
    this.state.data = value;
  }

  private writeMode(value: number): void {
    const { state } = this;
    state.mode = value;
    if (!(value & SPRUN)) return void Object.assign(state, IDLE);
    if (state.activity !== 'idle') return;
    if (spiBitCount(state.divider) > 0) return void (state.activity = 'waiting for Sin');
    state.mode &= ~SPRUN;
    this.misuse('SPRUN starts no transfer while SPIDIV asks for 0 bits.');
  }

  private inputChanged(): void {
    if (this.state.activity === 'waiting for Sin') this.changed();
  }

  private clockChanged(): void {
    const { state } = this;
    const wasHigh = state.clockHigh;
    state.clockHigh = this.isHigh(this.clockPin);
    const isNextEdge = state.clockHigh !== wasHigh && Number(wasHigh) === this.clockLevel();
    if (isNextEdge && state.activity === 'shifting' && !(state.mode & SPCLK)) this.takeEdge();
  }

  private takeEdge(): void {
    const { state } = this;
    const isFirstOfBit = (state.edges++ & 1) === 0;
    const isLate = (state.mode & CPHA) !== 0;
    if (isFirstOfBit !== isLate) state.sampled = state.mode & SPIN && this.isHigh(this.inputPin) ? 1 : 0;
    if (isFirstOfBit) state.sout = state.data >> 7;
    else {
      state.data = ((state.data << 1) | state.sampled) & 0xff;
      if (state.edges >= 2 * spiBitCount(state.divider)) this.finish();
    }
    this.changed();
  }

  private finish(): void {
    const { state } = this;
    Object.assign(state, IDLE);
    state.mode &= ~SPRUN;
    if (state.mode & SPIE) state.divider |= SPINT;
  }

  private misuse(message: string): void {
    this.wiring.notify('peripheral-misuse', () => message);
  }
}
