import type { Adc as AdcRecord, Port } from '../../devices/device';
import { pinsOf } from '../../devices/pins';
import { portGroup, type Signal, SUPPLY_VOLTS } from '../../devices/signals';
import type { Peripheral, RegisterHandlers, Wiring } from './peripheral';

const CLOCKS_PER_CONVERSION = 560;
const [EAI, EOC, STA, PDS] = [0x80, 0x40, 0x20, 0x10];

export class Adc implements Peripheral {
  readonly state = { adr: 0, adcr: EOC, doneAt: Infinity };
  readonly registers: RegisterHandlers;
  private readonly inputs: readonly Signal[];

  constructor(
    private readonly record: AdcRecord,
    ports: readonly Port[],
    private readonly wiring: Wiring,
  ) {
    this.registers = [
      [record.adr, { read: () => this.state.adr }],
      [record.adcr, { read: () => this.state.adcr, write: (value) => this.writeControl(value) }],
    ];
    this.inputs = ports.flatMap((port) =>
      pinsOf(port).flatMap(({ name, bit, analog }) =>
        analog ? [{ name, number: portGroup(port.name) * 8 + bit }] : [],
      ),
    );
  }

  reset(): void {
    Object.assign(this.state, { adr: 0, adcr: EOC, doneAt: Infinity });
  }

  advance(now: number): void {
    const { state } = this;
    if (now < state.doneAt) return;
    const [input] = this.selectedInputs();
    const volts = (input && this.wiring.pins.state.volts[input.number]) || 0;
    state.adr = Math.min(0xff, Math.floor((volts * 256) / SUPPLY_VOLTS));
    state.adcr |= EOC;
    state.doneAt = Infinity;
  }

  nextEvent(): number {
    return this.state.doneAt;
  }

  requests(): number {
    return (this.state.adcr & (EAI | EOC)) === (EAI | EOC) ? 1 << this.record.interrupt : 0;
  }

  private selectedInputs(): Signal[] {
    const { groups } = this.wiring.pins.state;
    return this.inputs.filter(({ number }) => {
      const { dr, ddr, or } = groups[number >> 3];
      return (dr & or & ~ddr & (1 << (number & 7))) !== 0;
    });
  }

  private writeControl(value: number): void {
    const { state } = this;
    const { notify, timebase } = this.wiring;
    state.adcr = (value & ~(EOC | STA)) | (state.adcr & EOC);
    if (!(value & PDS)) state.doneAt = Infinity;
    if (!(value & STA)) return;
    if (!(value & PDS))
      return notify('peripheral-misuse', () => 'STA starts no conversion while the ADC is off (PDS = 0).');
    state.adcr &= ~EOC;
    state.doneAt = timebase.now + CLOCKS_PER_CONVERSION;
    const inputs = this.selectedInputs();
    if (inputs.length === 0) notify('peripheral-misuse', () => 'A conversion starts with no pin in analog mode.');
    if (inputs.length > 1)
      notify(
        'peripheral-misuse',
        () => `${inputs.map(({ name }) => name).join(' and ')} are in analog mode at once, which shorts them together.`,
      );
  }
}
