import { type Corpus, type Family, type Node, type Seed, stepsTo, worthOf } from './corpus';
import { cellOf } from './features';
import type { Strategy } from './jobs';
import { Random } from './random';
import { lengthOf, type Step, waiting } from './steps';

/** What a job is to do. */
export interface Plan {
  readonly strategy: Strategy;
  readonly node: Node;
  readonly allowance: number;
  readonly round: number;
  /** For `repeat`. */
  readonly family?: Family;
}

type Chosen = Exclude<Strategy['kind'], 'play'>;

/** The share of the time that each strategy may have. One that has nothing to do leaves it to the others. */
const SHARES: Readonly<Record<Chosen, number>> = { extend: 0.42, mutate: 0.18, repeat: 0.2, linger: 0.12, aim: 0.08 };
/** Of a usual job's time. Each length gets about as much time in all. */
// prettier-ignore
const LINGER_LENGTHS = [[16, 2], [5, 6], [1, 24]] as const;
const [EXAMPLES, EXAMPLE_STEPS] = [12, 6];
const LONGEST_REPEATED = 600;

/** Decides which seed gets the next job, and by which strategy. */
export class Planner {
  readonly random: Random;
  private readonly spent: Record<Strategy['kind'], number> = {
    play: 0,
    extend: 0,
    mutate: 0,
    repeat: 0,
    linger: 0,
    aim: 0,
  };
  /** Repeats that were still finding new values when their time ran out. */
  private readonly unfinished: Plan[] = [];

  /** `usual` is the time of most jobs, and `longest` that of any. */
  constructor(
    private readonly corpus: Corpus,
    seed: number,
    private readonly usual: number,
    private readonly longest: number,
  ) {
    this.random = new Random(seed);
  }

  next(): Plan {
    const kinds = Object.keys(SHARES) as Chosen[];
    const [kind] = kinds.sort((left, right) => this.spent[left] / SHARES[left] - this.spent[right] / SHARES[right]);
    const plan = (kind === 'repeat' ? this.repeat() : undefined) ?? this.fromSeed(kind === 'repeat' ? 'extend' : kind);
    this.spent[kind] += plan.allowance;
    return plan;
  }

  /** `unfinished` is where it could go on. */
  finished(plan: Plan, spent: number, unfinished: Node | undefined): void {
    // A job that ends at once must still count, or its strategy would take every turn.
    const counted = Math.max(spent, plan.allowance / 4);
    this.spent[plan.strategy.kind] += counted - plan.allowance;
    if (plan.family && !unfinished) plan.family.driven += counted;
    if (unfinished)
      this.unfinished.push({ ...plan, node: unfinished, allowance: Math.min(2 * plan.allowance, this.longest) });
  }

  /** The last steps to some of the seeds that found new code. */
  examples(): Step[][] {
    const good = this.corpus.seeds.filter(({ edges }) => edges > 0);
    return Array.from({ length: Math.min(EXAMPLES, good.length) }, () =>
      stepsTo(this.random.pick(good).node, undefined, EXAMPLE_STEPS),
    );
  }

  private fromSeed(kind: Exclude<Chosen, 'repeat'>): Plan {
    const { random, usual } = this;
    const forAiming = (seed: Seed): number => worthOf(seed) + (seed.isAtLimit ? 6 : 0) + (seed.isDeeper ? 6 : 0);
    const seed = this.corpus.pick(random, kind, kind === 'aim' ? forAiming : worthOf);
    const round = seed.rounds[kind] ?? 0;
    seed.rounds[kind] = round + 1;
    const allowance = Math.min(kind === 'linger' ? usual * random.weighted(LINGER_LENGTHS) : usual, this.longest);
    return { strategy: { kind }, node: seed.node, allowance, round };
  }

  /** Takes the variable that has been driven least, and guesses what moved it last. */
  private repeat(): Plan | undefined {
    const { random, corpus, usual } = this;
    const { counters } = corpus;
    if (this.unfinished.length > 0 || counters.length === 0) return this.unfinished.shift();
    const family = random.pickBy(counters, ({ driven }) => 1 / ((1 + driven / usual) * (1 + driven / usual)));
    const { node } = family.seeds[family.seeds.length - random.geometric(0.3, family.seeds.length)];
    const members = new Set(family.seeds.map((seed) => seed.node));
    let earlier = node.parent;
    while (earlier && !members.has(earlier)) earlier = earlier.parent;
    const since = stepsTo(node, earlier, LONGEST_REPEATED);
    const steps = random.weighted([
      [3, since],
      [2, since.slice(-1)],
      [1, stepsTo(node, undefined, 1 + random.geometric(0.7, 12))],
      [1, [waiting(lengthOf(since))]],
    ]);
    const allowance = Math.min(Math.max(usual, 2 * lengthOf(steps)), this.longest);
    family.driven += usual / 4;
    return { strategy: { kind: 'repeat', steps, cell: cellOf(family.feature) }, node, allowance, round: 0, family };
  }
}
