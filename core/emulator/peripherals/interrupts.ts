import type { Device } from '../../devices/device';
import { ESB, GEN, LES, polarityBit } from '../../devices/peripherals/interrupts';
import { NMI_PIN, portGroup } from '../../devices/signals';
import { storeInCell } from '../cells';
import type { PinGroup } from '../pins';
import { requestLine } from '../requests';
import { computed, type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

/** Masks hold one bit for each interrupt number. */
export const NMI_REQUEST = 1 << 0;
const [FIRST, SECOND] = [1 << 1, 1 << 2];

/** What a port adds to the line of its interrupt. */
interface PortInput {
  readonly group: PinGroup;
  readonly pins: number;
  /** The port's bit in IPR. */
  readonly polarity: number;
  readonly interrupt: number;
}

/** The option and polarity registers, and the three interrupts that come from pins. */
export class ExternalInterrupts implements Peripheral {
  readonly state = { ior: 0, ipr: 0, low: 0, latched: 0 };
  readonly registers: RegisterHandlers;
  private readonly lines = [0, 1, 2].map(requestLine);
  private readonly inputs: readonly PortInput[];

  constructor(
    private readonly device: Device,
    private readonly wiring: Wiring,
  ) {
    const { state } = this;
    this.inputs = device.ports.map(({ name, pins, interrupt }) => ({
      group: wiring.pins.state.groups[portGroup(name)],
      pins,
      polarity: polarityBit(name),
      interrupt,
    }));
    const options = computed(
      () => state.ior,
      (value) => this.writeOptions(value),
    );
    const polarity = steady(
      () => state.ipr,
      (value) => this.writePolarity(value),
    );
    this.registers = [[device.ior, options], ...(device.ipr === undefined ? [] : [[device.ipr, polarity] as const])];
    wiring.pins.interruptPinsChanged = () => this.linesChanged();
    wiring.pins.listen(NMI_PIN, () => this.linesChanged());
  }

  get enabled(): boolean {
    return (this.state.ior & GEN) !== 0;
  }

  reset(): void {
    Object.assign(this.state, { ior: 0, ipr: 0, latched: 0 });
    this.state.low = this.lowLines();
    this.publish();
  }

  publish(): void {
    const { ior, ipr, low, latched } = this.state;
    const mask = ior & LES ? (latched & ~FIRST) | (low & FIRST) : latched;
    for (const line of this.lines) this.wiring.requests.set(line, ((mask >> line.number) & 1) === 1);
    if (this.device.ipr !== undefined) storeInCell(this.wiring.cells, this.device.ipr, ipr);
  }

  acknowledge(number: number): void {
    if (!(this.state.latched & (1 << number))) return;
    this.state.latched &= ~(1 << number);
    this.publish();
  }

  /** A falling edge on the line of an interrupt, from inside the chip. */
  fall(number: number): void {
    this.latch(1 << number, 0);
  }

  private writeOptions(value: number): void {
    const changes = value ^ this.state.ior;
    this.state.ior = value;
    if (changes & LES) this.publish();
    // Setting GEN may enable a request that is pending, so have the machine check at once.
    if (this.wiring.requests.mask !== 0) this.wiring.scheduler.endBurst();
  }

  private writePolarity(value: number): void {
    this.state.ipr = value;
    this.linesChanged();
  }

  private linesChanged(): void {
    const before = this.state.low;
    const low = (this.state.low = this.lowLines());
    this.latch(low & ~before, before & ~low);
  }

  private latch(fell: number, rose: number): void {
    const { state } = this;
    state.latched |=
      (fell & NMI_REQUEST) | (state.ior & LES ? 0 : fell & FIRST) | ((state.ior & ESB ? rose : fell) & SECOND);
    this.publish();
  }

  /** The pins of one interrupt are ANDed, so one that is held low hides the edges of the others. */
  private lowLines(): number {
    let low = this.device.core.hasNmi && !this.wiring.pins.isHigh(NMI_PIN) ? NMI_REQUEST : 0;
    for (const { group, pins, polarity, interrupt } of this.inputs) {
      const pinIsLow = (group.lowInterruptPins & pins) !== 0;
      const inverted = (this.state.ipr & polarity) !== 0;
      if (pinIsLow !== inverted) low |= 1 << interrupt;
    }
    return low;
  }
}
