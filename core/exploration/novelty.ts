import type { Machine } from '../emulator/machine';
import type { Operands, Profile } from '../emulator/profile';
import { BANK_SIZE, INTERRUPT_VECTORS } from '../isa/memory-map';
import { REGISTER_ADDRESS } from '../isa/registers';
import { depthFeature, edgeFeature, type FeatureSet, matchFeature, mix, pairFeature, valueFeature } from './features';
import type { CompareSite, ProgramFacts } from './program-facts';

/** By compare: the bytes that it has found equal since it last found two that differ, as their hash and their count. */
export type Matches = ReadonlyMap<number, readonly [hash: number, length: number]>;

export const NO_MATCHES: Matches = new Map();

const LONGEST_MATCH = 16;
/** A variable with more values than this is no mode or state, and would make too many pairs. */
const FEW_VALUES = 12;
const [MOST_HINTS, HINTS_PER_COMPARE] = [24, 4];

/** Reads what a step has done for the first time, from the profile and from RAM. */
export class NoveltyReader {
  /** The variables as they were last read. First come those of plain RAM, and then each bank's. */
  readonly values: Uint8Array;
  private readonly plain: readonly number[];
  private readonly isTested: readonly boolean[];
  private found: number[] = [];
  /** The compares at which a new sequence has matched. */
  private advanced = new Set<CompareSite>();

  constructor(
    private readonly machine: Machine,
    private readonly profile: Profile,
    private readonly facts: ProgramFacts,
    private readonly known: FeatureSet,
  ) {
    const { ram, banks } = machine.program.device;
    const registers: readonly number[] = Object.values(REGISTER_ADDRESS);
    const range = (first: number, count: number): number[] => Array.from({ length: count }, (_, at) => first + at);
    this.plain = ram
      .flatMap(({ first, last }) => range(first, last - first + 1))
      .filter((at) => !registers.includes(at));
    const addresses = [...this.plain, ...banks.flatMap(() => range(0, BANK_SIZE))];
    this.isTested = addresses.map((address) => facts.tested.includes(address));
    this.values = new Uint8Array(addresses.length);
  }

  /** Call on entering an interrupt. */
  interrupted(number: number): void {
    this.note(depthFeature(INTERRUPT_VECTORS[number], this.machine.cpu.depth));
  }

  /** Adds the new features to those that are known, and gives them. */
  read(before: Matches): { features: number[]; matches: Matches } {
    this.readCode();
    const matches = this.readMatches(before);
    this.readValues();
    const features = this.found;
    this.found = [];
    return { features, matches };
  }

  /** Bytes that a compare found to differ, where equal or crossed ones would lead somewhere new. Call after `read`. */
  hints(): Operands[] {
    const { profile, known } = this;
    const isOpen = (branch: number): boolean =>
      profile.runs[branch] > 0 && known.has(edgeFeature(branch, true)) !== known.has(edgeFeature(branch, false));
    const sites = this.facts.compares.filter(
      (site) => this.advanced.has(site) || (profile.runs[site.address] > 0 && site.branches.some(isOpen)),
    );
    // The compares that seldom run are those that an input has brought about.
    const rank = (site: CompareSite): number => (this.advanced.has(site) ? 0 : profile.runs[site.address]);
    return sites
      .sort((left, right) => rank(left) - rank(right))
      .flatMap(({ address }) =>
        (profile.operandsAt(address) ?? [profile.latestOperandsAt(address)])
          .filter(([a, other]) => a !== other)
          .slice(0, HINTS_PER_COMPARE),
      )
      .slice(0, MOST_HINTS);
  }

  private note(feature: number): boolean {
    const isNew = this.known.add(feature);
    if (isNew) this.found.push(feature);
    return isNew;
  }

  private readCode(): void {
    const { runs, jumps, levels, addresses } = this.profile;
    for (const address of addresses) {
      if (jumps[address] > 0) this.note(edgeFeature(address, true));
      if (jumps[address] < runs[address]) this.note(edgeFeature(address, false));
    }
    for (const call of this.facts.calls) if (levels[call] > 0) this.note(depthFeature(call, levels[call]));
  }

  private readMatches(before: Matches): Matches {
    const { profile } = this;
    const matches = new Map(before);
    this.advanced = new Set();
    this.facts.compares.forEach((site, index) => {
      // What a compare with a constant has found shows in its branch.
      if (site.isImmediate || profile.runs[site.address] === 0) return;
      const operands = profile.operandsAt(site.address);
      let [hash, length] = (operands && matches.get(index)) ?? [0, 0];
      for (const [a, other] of operands ?? []) {
        if (a !== other) hash = length = 0;
        else if (length < LONGEST_MATCH) {
          hash = mix(hash + ++length, a);
          if (this.note(matchFeature(index, hash))) this.advanced.add(site);
        }
      }
      if (length > 0) matches.set(index, [hash, length]);
      else matches.delete(index);
    });
    return matches;
  }

  private readValues(): void {
    const { values, isTested, known } = this;
    const modes: number[] = [];
    this.copyValues();
    for (let cell = 0; cell < values.length; cell++) {
      const feature = valueFeature(cell, values[cell]);
      const isNew = this.note(feature);
      const count = known.valueCounts[cell];
      if (isTested[cell] && count > 1 && count <= FEW_VALUES) modes.push(feature);
      // Of a variable that no branch tests, only a new greatest value counts, which is what a counter has.
      if (isNew && !isTested[cell])
        for (let less = values[cell] - 1; less >= 0; less--) this.note(valueFeature(cell, less));
    }
    for (let second = 1; second < modes.length; second++)
      for (let first = 0; first < second; first++) this.note(pairFeature(modes[first], modes[second]));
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
