import type { AdcSpec, Device, Port } from '../../devices/device';
import { bitName } from '../../devices/names';
import {
  adcReading,
  CLOCKS_PER_CONVERSION,
  EAI,
  EOC,
  OSCOFF,
  PDS,
  STA,
  writeAdcControl,
} from '../../devices/peripherals/adc';
import { analogPins } from '../../devices/peripherals/ports';
import { pinsOf } from '../../devices/pins';
import { ACTIVITY_GROUP, portGroup } from '../../devices/signals';
import { storeInCell } from '../cells';
import { requestLine, type RequestLine } from '../requests';
import type { Alarm } from '../scheduler';
import { type Peripheral, type RegisterHandlers, steady, type Wiring } from './peripheral';

export class Adc implements Peripheral {
  readonly state = { adr: 0, adcr: EOC, doneAt: Infinity };
  /** By group: the pins on which a conversion has started. It is no part of the state, and its reader clears it. */
  readonly converted = new Uint8Array(ACTIVITY_GROUP);
  readonly registers: RegisterHandlers;
  private readonly inputs: readonly { readonly port: Port; readonly group: number }[];
  private readonly hasOscoff: boolean;
  private readonly alarm: Alarm;
  private readonly request: RequestLine;

  constructor(
    private readonly record: AdcSpec,
    device: Device,
    private readonly wiring: Wiring,
  ) {
    this.alarm = wiring.scheduler.addAlarm(this);
    this.request = requestLine(record.interrupt);
    this.registers = [
      [record.adr, steady(() => this.state.adr)],
      [
        record.adcr,
        steady(
          () => this.state.adcr,
          (value) => this.writeControl(value),
        ),
      ],
    ];
    this.hasOscoff = bitName(device, record.adcr, Math.log2(OSCOFF)) !== undefined;
    this.inputs = device.ports
      .filter(({ analog }) => analog !== 0)
      .map((port) => ({ port, group: portGroup(port.name) }));
  }

  reset(): void {
    Object.assign(this.state, { adr: 0, adcr: EOC, doneAt: Infinity });
    this.publish();
  }

  advance(): void {
    const { state } = this;
    if (this.wiring.timebase.now < state.doneAt) return;
    state.adr = adcReading(this.inputVolts());
    state.adcr |= EOC;
    state.doneAt = Infinity;
    this.publish();
  }

  publish(): void {
    const { cells, requests, scheduler, timebase } = this.wiring;
    const { adr, adcr, doneAt } = this.state;
    storeInCell(cells, this.record.adr, adr);
    storeInCell(cells, this.record.adcr, adcr);
    requests.set(this.request, (adcr & (EAI | EOC)) === (EAI | EOC));
    scheduler.set(this.alarm, timebase.clockAtNow(doneAt));
  }

  /** The mask of a port's pins that are in analog mode. */
  private selected({ port, group }: Adc['inputs'][number]): number {
    const { dr, ddr, or } = this.wiring.pins.state.groups[group];
    return analogPins(dr, ddr, or) & port.analog;
  }

  /** The voltage on the first pin that is in analog mode, or 0 if there is none. */
  private inputVolts(): number {
    for (const input of this.inputs) {
      const mask = this.selected(input);
      if (mask !== 0) return this.wiring.pins.voltsAt(input.group * 8 + 31 - Math.clz32(mask & -mask));
    }
    return 0;
  }

  private writeControl(value: number): void {
    const { state } = this;
    state.adcr = writeAdcControl(value, state.adcr);
    if (!(value & PDS)) state.doneAt = Infinity;
    if (value & STA) this.start();
    if (value & OSCOFF && this.hasOscoff)
      this.wiring.notify('not-modelled', () => 'OSCOFF is not modelled: the main oscillator runs on.', 'OSCOFF');
    this.publish();
  }

  private start(): void {
    const { state } = this;
    if (!(state.adcr & PDS)) return this.misuse(() => 'STA starts no conversion while the ADC is off (PDS = 0).');
    state.doneAt = this.wiring.timebase.now + CLOCKS_PER_CONVERSION;
    let count = 0;
    for (const input of this.inputs) {
      const selected = this.selected(input);
      this.converted[input.group] |= selected;
      for (let mask = selected; mask !== 0; mask &= mask - 1) count++;
    }
    if (count === 0) this.misuse(() => 'A conversion starts with no pin in analog mode.');
    if (count > 1) this.reportShort();
  }

  private reportShort(): void {
    const pins = this.inputs.flatMap((input) => pinsOf({ ...input.port, pins: this.selected(input) }));
    this.misuse(
      () => `${pins.map(({ name }) => name).join(' and ')} are in analog mode at once, which shorts them together.`,
    );
  }

  private misuse(describe: () => string): void {
    this.wiring.notify('peripheral-misuse', describe);
  }
}
