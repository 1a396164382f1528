import { type CompareHint, isOpen } from './compare-reader';
import { type Corpus, type SeedFamily, type Node, rootOf, type Seed, stepsTo, worthOf } from './corpus';
import { cellOf } from './features';
import { changesFor } from './input-to-state';
import type { Repetition, Strategy } from './jobs';
import { Random } from './random';
import type { Setting } from './setting';
import { lengthOf, type Step, waiting } from './steps';
import { SOLVED_STEPS } from './strategies/solve';
import { cellAddresses } from './variable-reader';

/** What the time is shared among. `persist` goes on with a repetition that was still finding news. */
type Purpose = Exclude<Strategy['kind'], 'play'> | 'persist';

/** What a job is to do. */
export interface Plan {
  readonly strategy: Strategy;
  readonly node: Node;
  readonly allowance: number;
  /** Without it, a few times the allowance. */
  readonly limit?: number;
  readonly round: number;
  readonly purpose?: Purpose;
  /** For `repeat`. */
  readonly family?: SeedFamily;
}

/** How the time is shared out. A purpose that has nothing to do leaves its share to the others. */
const SHARES: Readonly<Record<Purpose, number>> = {
  extend: 0.36,
  mutate: 0.1,
  solve: 0.2,
  aim: 0.08,
  linger: 0.1,
  repeat: 0.08,
  persist: 0.14,
  boot: 0.025,
};
/** When no new code has been reached for this share of the budget, `persist` gets so many times its share. */
const [STALE_AFTER, STALE_FACTOR] = [0.08, 8];
/** Weights, each with a length in usual jobs. Each length gets about as much time in all. */
// prettier-ignore
const LINGER_LENGTHS = [[12, 2], [4, 6], [1, 16]] as const;
const [EXAMPLES, EXAMPLE_STEPS] = [12, 6];
const LONGEST_REPEATED = 600;
/** In usual jobs. */
const SOLVING_LIMIT = 16;
/** Compares that have had this many solving jobs rank alike, and then the latest hint comes first. */
const MANY_JOBS = 64;
/** Each step of a repetition stays in memory, so none is carried on once the corpus has taken in this many. */
const MOST_NODES = 300_000;
/** As shares of the budget: the longest job, and how far a purpose that had nothing to do may fall behind. */
const [LONGEST_JOB, MOST_BEHIND] = [1 / 24, 1 / 20];

/** An interrupt does most harm at the deepest call, and where a counter is about to carry. */
function worthForAiming(seed: Seed, deepest: number): number {
  const forDepth = seed.level >= deepest ? 100 : seed.level === deepest - 1 ? 10 : 0;
  return Math.min(worthOf(seed), 16) + (seed.isAtLimit ? 12 : 0) + forDepth;
}

/** Each further byte of a code is a new problem, though the compare is the same. */
const stageOf = ({ site, matched = 0 }: CompareHint): string => `${site} ${matched}`;

/** Decides which seed gets the next job, and by which strategy. */
export class Planner {
  readonly random: Random;
  /** The time that each has had, divided by its share. The one that is furthest behind comes next. */
  private readonly passes = new Map((Object.keys(SHARES) as Purpose[]).map((purpose) => [purpose, 0]));
  private readonly unfinished: Plan[] = [];
  /** By cell: how likely it is to be a counter that matters. */
  private readonly promise: readonly number[];
  private readonly longest: number;
  private readonly solvingJobs = new Map<string, number>();
  private sinceNewCode = 0;

  /** `usual` is the time of most jobs. */
  constructor(
    private readonly setting: Setting,
    private readonly corpus: Corpus,
    seed: number,
    private readonly usual: number,
    private readonly budget: number,
  ) {
    this.random = new Random(seed);
    this.longest = Math.max(usual, budget * LONGEST_JOB);
    const { tested, counters } = setting.facts;
    this.promise = cellAddresses(setting.program.device).map((address) =>
      counters.includes(address) ? 1 : tested.includes(address) ? 0.1 : 0.05,
    );
  }

  next(): Plan {
    const { passes } = this;
    for (const [purpose, pass] of [...passes].sort((left, right) => left[1] - right[1])) {
      const plan = this.planFor(purpose);
      if (!plan) continue;
      // A purpose that had nothing to do must not take every turn once it has.
      for (const [other, behind] of passes) passes.set(other, Math.max(behind, pass - this.budget * MOST_BEHIND));
      this.charge(purpose, plan.allowance);
      return { ...plan, purpose };
    }
    throw new Error('There is no seed.');
  }

  finished(plan: Plan, spent: number, hasNewCode: boolean, unfinished?: { node: Node; repetition: Repetition }): void {
    // A job that ends at once must still count, or its strategy would take every turn.
    const counted = Math.max(spent, this.usual / 10);
    if (plan.purpose) this.charge(plan.purpose, counted - plan.allowance);
    this.sinceNewCode = hasNewCode ? 0 : this.sinceNewCode + counted;
    if (plan.family && !unfinished) plan.family.driven += counted;
    if (!unfinished || this.corpus.nodeCount > MOST_NODES) return;
    const { node, repetition } = unfinished;
    const allowance = Math.min(
      Math.max(2 * Math.min(plan.allowance, counted), lengthOf(repetition.steps)),
      this.longest,
    );
    this.unfinished.push({ node, allowance, round: 0, strategy: { kind: 'repeat', repetition } });
  }

  /** The last steps to some of the seeds that found new code. */
  examples(): Step[][] {
    const good = this.corpus.seeds.filter(({ edges, node }) => edges > 0 && node.step.gestures.length > 0);
    return this.random
      .shuffled(good)
      .slice(0, EXAMPLES)
      .map(({ node }) => stepsTo(node, undefined, EXAMPLE_STEPS));
  }

  private charge(purpose: Purpose, time: number): void {
    const isStale = purpose === 'persist' && this.sinceNewCode > STALE_AFTER * this.budget;
    this.passes.set(purpose, (this.passes.get(purpose) ?? 0) + time / (SHARES[purpose] * (isStale ? STALE_FACTOR : 1)));
  }

  private planFor(purpose: Purpose): Plan | undefined {
    if (purpose === 'persist') return this.unfinished.shift();
    if (purpose === 'boot') return { strategy: { kind: 'boot' }, node: rootOf([]), allowance: this.usual, round: 0 };
    return purpose === 'repeat' ? this.repeat() : purpose === 'solve' ? this.solve() : this.fromSeed(purpose);
  }

  private fromSeed(kind: 'extend' | 'mutate' | 'aim' | 'linger'): Plan {
    const { random, usual, corpus } = this;
    const seed = corpus.pick(random, kind, kind === 'aim' ? (other) => worthForAiming(other, corpus.deepest) : worthOf);
    const { node } = seed;
    const round = seed.rounds[kind] ?? 0;
    seed.rounds[kind] = round + 1;
    const allowance = Math.min(kind === 'linger' ? usual * random.weighted(LINGER_LENGTHS) : usual, this.longest);
    if (kind !== 'linger' || round % 2 === 1 || random.chance(0.4))
      return { strategy: { kind }, node, allowance, round };
    // A wait goes on for as long as timers take new values, which leads to timeouts of any length.
    const steps = [waiting(Math.max(this.setting.hertz / 2, usual / 5))];
    const repetition = { steps, least: allowance / 2, elapsed: 0, newsAt: 0 };
    return { strategy: { kind: 'repeat', repetition }, node, allowance, round: 0 };
  }

  /** A node with a hint that still holds, and that some input may answer. Compares that have had few jobs come first. */
  private solve(): Plan | undefined {
    const { corpus, usual, setting, solvingJobs } = this;
    const { hinted } = corpus;
    const jobsOf = ({ hints = [] }: Node): number =>
      Math.min(...hints.map((hint) => solvingJobs.get(stageOf(hint)) ?? 0), MANY_JOBS);
    hinted.sort((left, right) => jobsOf(right) - jobsOf(left));
    for (let node = hinted.pop(); node; node = hinted.pop()) {
      const steps = stepsTo(node, undefined, SOLVED_STEPS);
      node.hints = node.hints?.filter((hint) => {
        const site = setting.facts.compares[hint.site];
        return (!site.isImmediate || isOpen(site, corpus.known)) && changesFor(setting.world, steps, hint).length > 0;
      });
      if (!node.hints?.length) continue;
      for (const stage of new Set(node.hints.map(stageOf))) solvingJobs.set(stage, (solvingJobs.get(stage) ?? 0) + 1);
      return { strategy: { kind: 'solve' }, node, allowance: usual, limit: SOLVING_LIMIT * usual, round: 0 };
    }
    return undefined;
  }

  /** Takes a variable that has been driven little, and guesses what moved it last. */
  private repeat(): Plan | undefined {
    const { random, corpus, usual } = this;
    const { counters } = corpus;
    if (counters.length === 0) return undefined;
    const family = random.pickBy(counters, ({ feature, driven, tries }) => {
      const effort = 1 + driven / usual + tries / 2;
      return this.promise[cellOf(feature)] / (effort * effort);
    });
    const { node } = family.seeds[family.seeds.length - random.geometric(0.2, family.seeds.length)];
    const members = new Set(family.seeds.map((seed) => seed.node));
    let earlier = node.parent;
    while (earlier && !members.has(earlier)) earlier = earlier.parent;
    const since = stepsTo(node, earlier, LONGEST_REPEATED);
    // The program may still be busy with the last step, and deaf to the first.
    const pause = (seconds: number): Step =>
      waiting(Math.max(seconds * this.setting.hertz, this.setting.world.leastLength([])));
    const guesses = [
      [...since, pause(1)],
      [...since.slice(-1), pause(0.1)],
      [...stepsTo(node, undefined, 1 + random.geometric(0.85, 24)), pause(random.pick([0.5, 2, 8]))],
      [waiting(lengthOf(since))],
    ];
    const steps = guesses[family.tries++ % guesses.length];
    const allowance = Math.min(Math.max(usual, 2 * lengthOf(steps)), this.longest);
    const repetition = { steps, cells: [cellOf(family.feature)], elapsed: 0, newsAt: 0 };
    return { strategy: { kind: 'repeat', repetition }, node, allowance, round: 0, family };
  }
}
