import { pinSignals, type Signal } from '../../core/devices/signals';
import type { Machine } from '../../core/emulator/machine';

/** The pins that have been analog inputs. Firmware that reads several in turn has each in that mode only for a moment. */
export class AnalogPins {
  /**
   * The addresses whose accesses call for a `check`: a pin becomes analog by a write to OR, and is analog when ADR is
   * read.
   */
  readonly addresses: readonly number[];
  private readonly others: Map<number, Signal>;

  /** `found` is called when a pin is first seen as an analog input. */
  constructor(
    private readonly machine: Machine,
    private readonly found: (pin: Signal) => void,
  ) {
    const { device } = machine.program;
    this.addresses = device.adc
      ? [device.adc.adr, ...device.ports.flatMap(({ or, analog }) => (analog ? or : []))]
      : [];
    this.others = new Map(pinSignals(device).map((pin) => [pin.number, pin]));
  }

  check(): void {
    for (const pin of this.others.values()) {
      if (this.machine.pins.mode(pin.number) !== 'analog input') continue;
      this.others.delete(pin.number);
      this.found(pin);
    }
  }

  has(pin: number): boolean {
    return !this.others.has(pin);
  }
}
