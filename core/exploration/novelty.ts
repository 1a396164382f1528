import type { Machine } from '../emulator/machine';
import type { Profile } from '../emulator/profile';
import { INTERRUPT_VECTORS } from '../isa/memory-map';
import { CompareReader, type Matches } from './compare-reader';
import { analogFeature, depthFeature, edgeFeature, FeatureSet } from './features';
import type { Setting } from './setting';
import type { Step } from './steps';
import { VariableReader } from './variable-reader';

/** After this long without an input, the program has seen the last one. In seconds. */
const REST = 0.035;

/** Reads what a step has done for the first time, from the profile and from RAM. */
export class NoveltyReader {
  readonly known = new FeatureSet();
  readonly compares: CompareReader;
  readonly variables: VariableReader;
  private found: number[] = [];

  constructor(
    private readonly machine: Machine,
    private readonly profile: Profile,
    private readonly setting: Setting,
  ) {
    const note = (feature: number): boolean => this.note(feature);
    this.compares = new CompareReader(setting.facts.compares, profile, this.known, note);
    this.variables = new VariableReader(machine, setting.facts, this.known, note);
  }

  /** Call on entering an interrupt. */
  interrupted(number: number): void {
    this.note(depthFeature(INTERRUPT_VECTORS[number], this.machine.cpu.depth + 1));
  }

  /** Adds the new features to those that are known, and gives them. */
  read({ gestures, length }: Step, before: Matches): { features: number[]; matches: Matches } {
    const { world, hertz } = this.setting;
    this.readCode();
    this.readAnalogPins();
    const matches = this.compares.read(before, gestures.length > 0);
    this.variables.read(gestures.length > 0, length - world.leastLength(gestures) >= REST * hertz);
    const features = this.found;
    this.found = [];
    return { features, matches };
  }

  private note(feature: number): boolean {
    const isNew = this.known.add(feature);
    if (isNew) this.found.push(feature);
    return isNew;
  }

  private readAnalogPins(): void {
    const converted = this.machine.chip.adc?.converted;
    converted?.forEach((mask, group) => {
      for (let bit = 0; mask >> bit !== 0; bit++) if ((mask >> bit) & 1) this.note(analogFeature(group * 8 + bit));
    });
    converted?.fill(0);
  }

  private readCode(): void {
    const { runs, jumps, levels, addresses } = this.profile;
    for (const address of addresses) {
      if (jumps[address] > 0) this.note(edgeFeature(address, true));
      if (jumps[address] < runs[address]) this.note(edgeFeature(address, false));
    }
    for (const call of this.setting.facts.calls) if (levels[call] > 0) this.note(depthFeature(call, levels[call]));
  }
}
