import type { Operands, Profile } from '../emulator/profile';
import { backgroundFeature, edgeFeature, type FeatureSet, matchFeature, mismatchFeature, mix } from './features';
import type { CompareSite } from './program-facts';

/** By compare: the bytes that it has found equal since it last found two that differ, as their hash and their count. */
export type Matches = ReadonlyMap<number, readonly [hash: number, length: number]>;

export const NO_MATCHES: Matches = new Map();

/** Two bytes that differed at the compare with that index. */
export interface Hint {
  readonly site: number;
  readonly operands: Operands;
}

const LONGEST_MATCH = 16;
/** About how often one mismatch is taken for new, since the first input that gives it may be a poor one to change. */
const TRIES = 20;
const HINTS_PER_COMPARE = 6;

/** Whether a branch after it has only ever gone one way. */
export const isOpen = ({ branches }: CompareSite, known: FeatureSet): boolean =>
  branches.some((branch) => known.has(edgeFeature(branch, true)) !== known.has(edgeFeature(branch, false)));

/** Reads what the compares of a step have seen. */
export class CompareReader {
  /** Those of the latest step that are new. */
  hints: Hint[] = [];

  /** `note` takes a feature, and returns whether it is new. */
  constructor(
    private readonly sites: readonly CompareSite[],
    private readonly profile: Profile,
    private readonly known: FeatureSet,
    private readonly note: (feature: number) => boolean,
  ) {}

  read(before: Matches, hadInput: boolean): Matches {
    const { sites, profile, known } = this;
    const matches = new Map(before);
    this.hints = [];
    for (let site = 0; site < sites.length; site++) {
      const { address, isImmediate } = sites[site];
      if (profile.runs[address] === 0) continue;
      // What a compare with a constant has found shows in its branch.
      const isFollowed = !isImmediate && !known.has(backgroundFeature(site));
      if (!isFollowed && !isOpen(sites[site], known)) continue;
      const all = profile.operandsAt(address);
      if (isFollowed && !all && !hadInput) this.note(backgroundFeature(site));
      const match = this.follow(
        site,
        all ?? [profile.latestOperandsAt(address)],
        isFollowed && all ? (before.get(site) ?? [0, 0]) : undefined,
      );
      if (match?.[1]) matches.set(site, match);
      else matches.delete(site);
    }
    return matches;
  }

  /** Those of the latest step, new or not, at compares of two variables. One may be of a checksum. */
  variableMismatches(): Hint[] {
    return this.sites.flatMap(({ address, isImmediate }, site) => {
      const all = isImmediate || this.known.has(backgroundFeature(site)) ? [] : this.profile.operandsAt(address);
      return (all ?? []).filter(([a, other]) => a !== other).map((operands) => ({ site, operands }));
    });
  }

  /** Without a `match` to go on from, equal bytes do not count. */
  private follow(
    site: number,
    all: readonly Operands[],
    match: readonly [number, number] | undefined,
  ): [number, number] | undefined {
    let [hash, length] = match ?? [0, 0];
    const most = this.hints.length + HINTS_PER_COMPARE;
    for (const operands of all) {
      const [a, other] = operands;
      if (a !== other) {
        const feature = mismatchFeature(mix(mix(hash + 1, site), mix(a, other << 8) % TRIES));
        if (this.hints.length < most && this.note(feature)) this.hints.push({ site, operands });
        hash = length = 0;
      } else if (match && length < LONGEST_MATCH) this.note(matchFeature(site, (hash = mix(hash + ++length, a))));
    }
    return match && [hash, length];
  }
}
