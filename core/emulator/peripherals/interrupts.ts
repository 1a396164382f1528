import type { Device } from '../../devices/device';
import type { Pins } from '../pins';
import { NMI_PIN, portGroup } from '../../devices/signals';
import { type Peripheral, plainRegister, type RegisterHandlers } from './peripheral';

const [LES, ESB, GEN] = [0x40, 0x20, 0x10];

/** Masks hold one bit for each interrupt number. */
export const NMI_REQUEST = 1 << 0;
const [FIRST, SECOND] = [1 << 1, 1 << 2];

/** The option register, and the three interrupts that come from pins. */
export class ExternalInterrupts implements Peripheral {
  readonly state = { ior: 0, low: 0, latched: 0 };
  readonly registers: RegisterHandlers;

  constructor(
    private readonly device: Device,
    private readonly pins: Pins,
  ) {
    this.registers = [[device.ior, plainRegister(this.state, 'ior')]];
  }

  get enabled(): boolean {
    return (this.state.ior & GEN) !== 0;
  }

  reset(): void {
    Object.assign(this.state, { ior: 0, low: this.lowLines(), latched: 0 });
  }

  requests(): number {
    const { ior, low, latched } = this.state;
    return ior & LES ? (latched & ~FIRST) | (low & FIRST) : latched;
  }

  acknowledge(number: number): void {
    this.state.latched &= ~(1 << number);
  }

  pinsChanged(): void {
    const { state } = this;
    const low = this.lowLines();
    const [fell, rose] = [low & ~state.low, state.low & ~low];
    state.low = low;
    state.latched |=
      (fell & NMI_REQUEST) | (state.ior & LES ? 0 : fell & FIRST) | ((state.ior & ESB ? rose : fell) & SECOND);
  }

  /** The pins of one interrupt are ANDed, so one that is held low hides the edges of the others. */
  private lowLines(): number {
    let low = this.device.core.hasNmi && !this.pins.isHigh(NMI_PIN) ? NMI_REQUEST : 0;
    for (const port of this.device.ports) {
      const { dr, ddr, or, high } = this.pins.state.groups[portGroup(port.name)];
      if (or & ~ddr & ~dr & ~high & port.pins) low |= 1 << port.interrupt;
    }
    return low;
  }
}
