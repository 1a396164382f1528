import { pinSignals } from '../../core/devices/signals';
import type { Machine } from '../../core/emulator/machine';

/** The pins that have been analog inputs. Firmware that reads several in turn has each in that mode only for a moment. */
export class AnalogPins {
  /** Look at each access to these: a pin becomes analog through its OR, and is so when the result is read. */
  readonly addresses: readonly number[];
  private readonly others: Set<number>;

  constructor(private readonly machine: Machine) {
    const { device } = machine.program;
    this.addresses = device.adc
      ? [device.adc.adr, ...device.ports.flatMap(({ or, analog }) => (analog ? or : []))]
      : [];
    this.others = new Set(pinSignals(device).map(({ number }) => number));
  }

  look(): void {
    for (const pin of this.others) if (this.machine.pins.mode(pin) === 'analog input') this.others.delete(pin);
  }

  has(pin: number): boolean {
    return !this.others.has(pin);
  }
}
