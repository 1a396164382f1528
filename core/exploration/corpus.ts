import { sizeOfData } from '../emulator/plain-data';
import type { CompareHint } from './compare-reader';
import {
  addressOf,
  oppositeOf,
  cellOf,
  familyOf,
  type FeatureKind,
  FeatureSet,
  kindOf,
  levelOf,
  siteOf,
  valueOf,
} from './features';
import type { NewWaypoint, SavedState, Strategy, Waypoint } from './jobs';
import type { Random } from './random';
import { type Action, type Path, type Step, waiting } from './steps';

/** A waypoint in the tree of all runs that are kept. */
export interface Node extends Waypoint {
  readonly parent: Node | undefined;
  readonly presets: readonly Action[];
  state: SavedState | undefined;
  hints?: readonly CompareHint[];
}

/** The seeds that have shown new values of one variable, or new matches at one compare. */
export interface SeedFamily {
  readonly feature: number;
  /** Oldest first. */
  readonly seeds: Seed[];
  /** The time spent on driving it further to no avail, and how often that was tried. */
  driven: number;
  tries: number;
}

/** A node that was the first to do something, and so is worth going on from. */
export interface Seed {
  readonly node: Node;
  /** How many ways through instructions it was first to take. A step of a scenario counts as one more. */
  readonly edges: number;
  /** The other ways of the branches that it was first to reach, for as long as nobody has taken them. */
  frontier: readonly number[];
  /** The most stack levels that were new at some call, plus one. */
  readonly level: number;
  /** A variable is about to wrap round. */
  readonly isAtLimit: boolean;
  /** The length of the new match that it ends in, or 0. */
  readonly matched: number;
  readonly families: readonly SeedFamily[];
  /** How many jobs it has had. */
  readonly rounds: Partial<Record<Strategy['kind'], number>>;
}

/** The memory for saved states. */
const MOST_BYTES = 36e6;

export const rootOf = (presets: readonly Action[]): Node => ({
  parent: undefined,
  presets,
  step: waiting(0),
  time: 0,
  state: undefined,
});

/** The steps that lead to a node, from an earlier one or from power-on. */
export function stepsTo(last: Node, from?: Node, most = Infinity): Step[] {
  const steps = [];
  for (let node = last; node.parent && node !== from && steps.length < most; node = node.parent) steps.push(node.step);
  return steps.reverse();
}

export const pathTo = (node: Node): Path => ({ presets: node.presets, steps: stepsTo(node) });

/** What the search has found so far. */
export class Corpus {
  /** All features, in the order in which they became known. */
  readonly log: number[] = [];
  readonly known = new FeatureSet();
  seeds: Seed[] = [];
  private readonly families = new Map<number, SeedFamily>();
  /** The nodes whose hints nobody has followed, oldest first. */
  readonly hinted: Node[] = [];
  /** The greatest `level` of any seed. */
  deepest = 0;
  /** How many nodes have been added, including those that are long gone. */
  nodeCount = 0;
  private mostSeeds = Infinity;

  constructor(private readonly branches: ReadonlySet<number>) {}

  /** The families of variables that have values left to take. */
  get counters(): SeedFamily[] {
    return [...this.families.values()].filter(
      ({ feature, seeds }) =>
        kindOf(feature) === 'value' && seeds.length > 1 && this.known.valueCounts[cellOf(feature)] < 256,
    );
  }

  /** `isGiven`: it is a step of a scenario, and so a seed whatever it finds. */
  add(parent: Node, { step, time, state, hints, features }: NewWaypoint, isGiven: boolean): Node {
    this.nodeCount++;
    // A job that ran at the same time may have found them first.
    const fresh = features.filter((feature) => this.known.add(feature));
    for (const feature of fresh) this.log.push(feature);
    const isSeed = state !== undefined && (isGiven || fresh.length > 0);
    const node = {
      parent,
      presets: parent.presets,
      step,
      time,
      state: isSeed ? state : undefined,
      hints: isSeed ? hints : undefined,
    };
    if (isSeed) this.addSeed(node, fresh, isGiven);
    if (fresh.some((feature) => kindOf(feature) === 'edge'))
      for (const seed of this.seeds) seed.frontier = seed.frontier.filter((edge) => !this.known.has(edge));
    if (node.hints?.length) this.hinted.push(node);
    return node;
  }

  /** A seed that has had few jobs, and whose news are rare. */
  pick(random: Random, strategy: Strategy['kind'], worthOf: (seed: Seed) => number): Seed {
    return random.pickBy(this.seeds, (candidate) => {
      const rounds = 1 + (candidate.rounds[strategy] ?? 0);
      return worthOf(candidate) / (rounds * Math.sqrt(rounds));
    });
  }

  private addSeed(node: Node, features: readonly number[], isGiven: boolean): void {
    const ofKind = (kind: string): number[] => features.filter((feature) => kindOf(feature) === kind);
    const names = new Set(features.flatMap((feature) => familyOf(feature) ?? []));
    const families = Array.from(
      names,
      (feature) => this.families.get(feature) ?? { feature, seeds: [], driven: 0, tries: 0 },
    );
    const seed = {
      node,
      edges: ofKind('edge').length + Number(isGiven),
      frontier: ofKind('edge')
        .filter((edge) => this.branches.has(addressOf(edge)))
        .map(oppositeOf),
      level: Math.max(0, ...ofKind('depth').map(levelOf)),
      isAtLimit: ofKind('value').some((feature) => valueOf(feature) === 0xff),
      matched: Math.max(0, ...ofKind('match').map((feature) => node.state?.matches.get(siteOf(feature))?.length ?? 0)),
      families,
      rounds: {},
    };
    for (const family of families) {
      this.families.set(family.feature, family);
      family.seeds.push(seed);
    }
    this.deepest = Math.max(this.deepest, seed.level);
    if (this.mostSeeds === Infinity) this.mostSeeds = Math.floor(MOST_BYTES / sizeOfData(node.state?.machine));
    if (this.seeds.push(seed) > this.mostSeeds) this.evict();
  }

  /** Drops the quarter of the seeds that is worth least. Their nodes stay for as long as others lie beyond them. */
  private evict(): void {
    const ranked = this.seeds.toSorted((left, right) => worthOf(left) - worthOf(right));
    const dropped = new Set(ranked.slice(0, ranked.length / 4));
    for (const { node } of dropped) node.state = node.hints = undefined;
    this.seeds = this.seeds.filter((seed) => !dropped.has(seed));
    for (const { seeds } of this.families.values())
      seeds.splice(0, Infinity, ...seeds.filter((seed) => !dropped.has(seed)));
  }
}

/** What all the seeds of a family are worth together. */
const FAMILY_WORTH: Partial<Record<FeatureKind, number>> = { match: 24, value: 4, pair: 50 };
const [NEWEST_WORTH, FRONTIER_WORTH] = [1, 80];

const [FEW_MATCHES, WORTH_PER_MATCHED] = [40, 6];

/** A family shares its worth among its seeds, so that a timer with 256 values counts no more than a state with five. */
export function worthOf(seed: Seed): number {
  if (seed.frontier.length > 0) return FRONTIER_WORTH;
  let worth = seed.edges > 0 ? 6 + Math.min(seed.edges, 40) / 4 : seed.level > 0 ? 0.5 : 0.01;
  for (const { feature, seeds } of seed.families)
    worth = Math.max(
      worth,
      (FAMILY_WORTH[kindOf(feature)] ?? 0) / (seeds.length + 2) + (seeds.at(-1) === seed ? NEWEST_WORTH : 0),
    );
  // Part of a code is nearly as good as a branch not yet taken, unless its compare matches all sorts of things.
  const isOfCode = seed.families.some(
    ({ feature, seeds }) => kindOf(feature) === 'match' && seeds.length <= FEW_MATCHES,
  );
  return isOfCode ? Math.max(worth, WORTH_PER_MATCHED * Math.min(seed.matched, 4)) : worth;
}
