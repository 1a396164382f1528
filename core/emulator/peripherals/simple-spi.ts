import type { SimpleSpiSpec } from '../../devices/device';
import { storeInCell } from '../cells';
import type { ExternalInterrupts } from './interrupts';
import { type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

const BITS = 8;

/** `hasSout`: until SDSR is first written, the pin of Sout is a plain port pin. */
const AFTER_RESET = { sdsr: 0, sidr: 0, count: 0, sampled: 0, interrupts: false, hasSout: false };

/** The SPI of the ST6228, ST623x, ST624x and ST628x: a shift register on the pulses of a pin. */
export class SimpleSpi implements Peripheral {
  readonly state = { ...AFTER_RESET, clockHigh: true };
  readonly registers: RegisterHandlers;
  private readonly inputPin: number | undefined;
  private readonly outputPin: number | undefined;

  constructor(
    private readonly record: SimpleSpiSpec,
    private readonly interrupts: ExternalInterrupts,
    private readonly wiring: Wiring,
  ) {
    const { state } = this;
    const clockPin = wiring.pinNumber(record.clockPin);
    this.inputPin = wiring.pinNumber(record.inputPin);
    this.outputPin = wiring.pinNumber(record.outputPin);
    if (clockPin !== undefined) wiring.pins.listen(clockPin, () => this.clockChanged(wiring.pins.isHigh(clockPin)));
    this.registers = [
      [
        record.sdsr,
        steady(
          () => state.sdsr,
          (sdsr) => this.change({ sdsr, count: 0, interrupts: true, hasSout: true }),
        ),
      ],
      [
        record.sidr,
        steady(
          () => state.sidr,
          (sidr) => this.change({ sidr, interrupts: false }),
        ),
      ],
    ];
  }

  /** The state of the transfer in words, for the debugger. */
  get progress(): string {
    return `${this.state.count} of ${BITS} bits shifted, interrupt ${this.state.interrupts ? 'on' : 'off'}`;
  }

  reset(): void {
    this.change(AFTER_RESET);
  }

  publish(): void {
    storeInCell(this.wiring.cells, this.record.sdsr, this.state.sdsr);
    storeInCell(this.wiring.cells, this.record.sidr, this.state.sidr);
  }

  private change(values: Partial<typeof AFTER_RESET>): void {
    const { sdsr, hasSout } = Object.assign(this.state, values);
    this.wiring.pins.lend(this.outputPin, hasSout ? sdsr >> 7 : undefined, true);
    this.publish();
  }

  private clockChanged(high: boolean): void {
    const { state, inputPin } = this;
    if (high === state.clockHigh) return;
    state.clockHigh = high;
    if (state.count === BITS) return;
    if (high) return void (state.sampled = inputPin !== undefined && this.wiring.pins.isHigh(inputPin) ? 1 : 0);
    this.change({ sdsr: ((state.sdsr << 1) | state.sampled) & 0xff, count: state.count + 1 });
    if (state.count === BITS && state.interrupts) this.interrupts.fall(this.record.interrupt);
  }
}
