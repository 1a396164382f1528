import type { ComparedBytes, Profile } from '../emulator/profile';
import {
  backgroundFeature,
  edgeFeature,
  type FeatureSet,
  lenientFeature,
  matchFeature,
  mismatchFeature,
  mix,
} from './features';
import type { CompareSite } from './program-facts';

/** The bytes that a compare has found equal since it last found two that differ. */
interface Match {
  readonly hash: number;
  readonly length: number;
}

/** By the index of the compare. */
export type Matches = ReadonlyMap<number, Match>;

const NO_MATCH: Match = { hash: 0, length: 0 };
export const NO_MATCHES: Matches = new Map();

/** Two bytes that differed at the compare with that index. */
export interface CompareHint {
  readonly site: number;
  /** How many bytes had matched just before. */
  readonly matched?: number;
  readonly operands: ComparedBytes;
}

const LONGEST_MATCH = 16;
/** A mismatch counts as new for up to this many pairs of bytes, since the first input that gave it may be hard to change. */
const TRIES = 20;
const HINTS_PER_COMPARE = 6;
/** A compare that accepts one byte this often in a row checks no password. Its matches would bury those that do. */
const LONGEST_MONOTONY = 8;
/** Stands in a hash for the end of a step. It is no byte. */
const AT_END = 0x100;

const extended = ({ hash, length }: Match, byte: number): Match => ({
  hash: mix(hash + length + 1, byte),
  length: length + 1,
});

const isMonotonous = ({ hash, length }: Match, byte: number): boolean =>
  length === LONGEST_MONOTONY && Array<number>(length).fill(byte).reduce(extended, NO_MATCH).hash === hash;

/** Whether a branch after it has only ever gone one way. */
export const isOpen = ({ branches }: CompareSite, known: FeatureSet): boolean =>
  branches.some((branch) => known.has(edgeFeature(branch, true)) !== known.has(edgeFeature(branch, false)));

/** Reads what the compares of a step have seen. */
export class CompareReader {
  /** Those of the latest step that are new. */
  hints: CompareHint[] = [];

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
      // The profile has not kept them all if it ran very often.
      if (isFollowed && !all && !hadInput) this.note(backgroundFeature(site));
      let match = NO_MATCH;
      if (isFollowed && all) match = this.follow(site, all, before.get(site) ?? NO_MATCH);
      else
        for (const operands of all ?? [profile.latestOperandsAt(address)])
          if (operands[0] !== operands[1]) this.mismatched(site, NO_MATCH, operands);
      if (match.length > 0) matches.set(site, match);
      else matches.delete(site);
    }
    return matches;
  }

  /** Those of the latest step, new or not, at compares of two variables. One may be of a checksum. */
  variableMismatches(): CompareHint[] {
    return this.sites.flatMap(({ address, isImmediate }, site) => {
      const all = isImmediate || this.known.has(backgroundFeature(site)) ? [] : this.profile.operandsAt(address);
      return (all ?? []).filter(([a, other]) => a !== other).map((operands) => ({ site, operands }));
    });
  }

  private mismatched(site: number, before: Match, operands: ComparedBytes): void {
    const [a, other] = operands;
    const feature = mismatchFeature(mix(mix(before.hash + 1, site), mix(a, other << 8) % TRIES));
    const hasRoom = this.hints.filter((hint) => hint.site === site).length < HINTS_PER_COMPARE;
    if (hasRoom && this.note(feature)) this.hints.push({ site, matched: before.length, operands });
  }

  /** Goes through what a compare has seen, and gives the match that it is left with. */
  private follow(site: number, all: readonly ComparedBytes[], before: Match): Match {
    let match = before;
    for (const operands of all) {
      const [a, other] = operands;
      if (a !== other) {
        this.mismatched(site, match, operands);
        match = NO_MATCH;
      } else if (match.length < LONGEST_MATCH && !this.known.has(lenientFeature(site))) {
        match = extended(match, a);
        this.note(isMonotonous(match, a) ? lenientFeature(site) : matchFeature(site, match.hash));
      }
    }
    // A step that got this far and then spoilt the match is a poor seed, so one that ends here is new as well.
    if (match.length > 0 && match !== before) this.note(matchFeature(site, mix(match.hash, AT_END)));
    return match;
  }
}
