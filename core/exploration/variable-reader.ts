import type { Machine } from '../emulator/machine';
import { BANK_SIZE } from '../isa/memory-map';
import { REGISTER_ADDRESS } from '../isa/registers';
import type { Device } from '../devices/device';
import { cellOf, type FeatureSet, mix, pairFeature, restlessFeature, valueFeature } from './features';
import type { ProgramFacts } from './program-facts';

/** A variable with more values than this is no mode or state, and would make too many pairs. */
const FEW_VALUES = 12;

const range = (first: number, count: number): number[] => Array.from({ length: count }, (_, at) => first + at);

function plainAddresses({ ram }: Device): number[] {
  const registers: readonly number[] = Object.values(REGISTER_ADDRESS);
  return ram.flatMap(({ first, last }) => range(first, last - first + 1)).filter((at) => !registers.includes(at));
}

/** The data address of each cell. First come those of plain RAM, and then each bank's. */
export const cellAddresses = (device: Device): number[] => [
  ...plainAddresses(device),
  ...device.banks.flatMap(() => range(0, BANK_SIZE)),
];

/** Reads which values the variables have for the first time. */
export class VariableReader {
  /** Whether one that a branch tests has gone beyond the values it had, in the latest step, as a counter does. */
  hasCounted = false;
  /** The cells that took a new value in that step, apart from those that move by themselves. */
  driven: number[] = [];
  private readonly values: Uint8Array;
  private readonly plain: readonly number[];
  private readonly isTested: readonly boolean[];
  private readonly isCounter: readonly boolean[];

  /** `note` takes a feature, and returns whether it is new. */
  constructor(
    private readonly machine: Machine,
    { tested, counters }: ProgramFacts,
    private readonly known: FeatureSet,
    private readonly note: (feature: number) => boolean,
  ) {
    const { device } = machine.program;
    this.plain = plainAddresses(device);
    const addresses = cellAddresses(device);
    this.isTested = addresses.map((address) => tested.includes(address));
    this.isCounter = addresses.map((address) => counters.includes(address));
    this.values = new Uint8Array(this.isTested.length);
  }

  /** Pairs count only `atRest`, or most would be of the stages of debouncing. */
  read(hadInput: boolean, atRest: boolean): void {
    const { values, isTested, known } = this;
    const modes: number[] = [];
    this.copyValues();
    this.hasCounted = false;
    this.driven = [];
    for (let cell = 0; cell < values.length; cell++) {
      const feature = valueFeature(cell, values[cell]);
      if (!known.has(feature)) this.noteValue(cell, values[cell], hadInput);
      if (!atRest || !isTested[cell]) continue;
      if (known.valueCounts[cell] > 1 && known.valueCounts[cell] <= FEW_VALUES) modes.push(feature);
    }
    for (let second = 1; second < modes.length; second++)
      for (let first = 0; first < second; first++) this.note(pairFeature(modes[first], modes[second]));
    const settings = modes.filter((feature) => this.isCounter[cellOf(feature)]);
    if (settings.length > 2) this.note(pairFeature(settings.reduce(mix), 0));
  }

  private noteValue(cell: number, value: number, hadInput: boolean): void {
    const isKnown = (other: number): boolean => this.known.has(valueFeature(cell, other & 0xff));
    if (!hadInput && this.known.valueCounts[cell] > FEW_VALUES) this.note(restlessFeature(cell));
    if (!this.known.has(restlessFeature(cell))) this.driven.push(cell);
    this.note(valueFeature(cell, value));
    if (this.isTested[cell]) this.hasCounted ||= !isKnown(value - 1) || !isKnown(value + 1);
    // Of a variable that no branch tests, only a new greatest value counts, which is what a counter has.
    else for (let less = value - 1; less >= 0; less--) this.note(valueFeature(cell, less));
  }

  private copyValues(): void {
    const { values, plain } = this;
    const { data, chip, program } = this.machine;
    for (let cell = 0; cell < plain.length; cell++) values[cell] = data.peek(plain[cell]);
    program.device.banks.forEach((bank, index) => {
      const start = bank.kind === 'eeprom' ? chip.banks.eepromOffset(bank, 0) : undefined;
      const bytes =
        start === undefined ? chip.banks.cellsOf(bank) : chip.eeprom?.state.bytes.subarray(start, start + BANK_SIZE);
      values.set(bytes ?? [], plain.length + index * BANK_SIZE);
    });
  }
}
