import { MAX_ROM_SIZE } from '../isa/memory-map';
import { Corpus, type Node, pathTo, rootOf } from './corpus';
import type { ConfirmResult, Finding, JobRunner, SearchJob, SearchResult, Strategy, Waypoint } from './jobs';
import { type Plan, Planner } from './planner';
import type { Setting } from './setting';
import { lengthOf, type Step, waiting } from './steps';
import { MUTATED_STEPS } from './strategies/mutate';
import { SOLVED_STEPS } from './strategies/solve';
import { MARGIN, type World } from './world';

export interface CampaignOptions {
  /** The emulated time to spend on the search. */
  readonly seconds: number;
  readonly seed: number;
  /** Called once for each, after its replay. */
  readonly found?: (finding: Finding) => void;
}

/** A job that has been started. */
interface Pending {
  /** Its result is taken in when the time of all jobs started so far comes to this. */
  readonly due: number;
  /** Waits for the result, and takes it in. Gives false if the job was cancelled. */
  readonly merge: () => Promise<boolean>;
}

/** How many steps before its seed a strategy may change. */
const STEPS_BACK: Partial<Record<Strategy['kind'], number>> = { mutate: MUTATED_STEPS, solve: SOLVED_STEPS, aim: 1 };
/** The time of most jobs, in seconds. It shrinks towards the least, so that a small budget still gives so many jobs. */
const [USUAL_JOB, LEAST_USUAL_JOB, FEWEST_JOBS] = [2.5, 0.2, 400];
/** With a very slow clock, a job must still have time for this many steps. */
const FEWEST_STEPS = 16;
/** A job may overrun its allowance by this factor, to finish a trial. */
const OVERRUN = 3;
/** The most that the scenarios may take of the budget, and that the first waits may take of the rest. */
const [SCENARIOS_SHARE, FIRST_WAITS_SHARE] = [0.9, 0.5];
/** This many usual jobs run without knowing of each other, so that as many threads have work. */
export const JOBS_AT_ONCE = 16;
/** The waits after power-on that the search starts from, in seconds. */
const FIRST_WAITS = [0.002, 0.02, 0.1, 0.4, 1];
/** A failure that does not come again from power-on is tried no more often than this. */
const MOST_REPLAYS = 4;
/** Shrinking has a fund of so many budgets, and each finding may spend this share of what is left in it. */
const [SHRINKING_BUDGETS, SHRINKING_SHARE] = [2, 0.5];
/** What a finding may spend in any case, in seconds. */
const LEAST_SHRINKING = 200;

/**
 * A coverage-guided search from snapshots, after AFL and Fuzzware. Results are taken in at points that follow from the
 * plan alone, so the outcome does not depend on how many threads there are, or on which is quicker.
 */
export class Campaign {
  readonly findings: Finding[] = [];
  /** By physical address, over all runs. */
  readonly runs = new Float64Array(MAX_ROM_SIZE);
  readonly jumps = new Float64Array(MAX_ROM_SIZE);
  private readonly corpus: Corpus;
  private readonly planner: Planner;
  /** Times count oscillator periods. */
  private readonly budget: number;
  private readonly usual: number;
  private spent = 0;
  /** The limits of the jobs that are under way. */
  private reserved = 0;
  /** The allowances of all jobs so far. */
  private planned = 0;
  private shrinkingLeft: number;
  private pending: Pending[] = [];
  /** The failures that are confirmed, being replayed, or given up. */
  private readonly reported = new Set<string>();
  private readonly replays = new Map<string, number>();
  /** Those that came with no input but the scenarios' own. */
  private readonly given: string[] = [];

  constructor(
    private readonly setting: Setting,
    private readonly runner: JobRunner,
    private readonly options: CampaignOptions,
  ) {
    const { hertz, world } = setting;
    this.budget = options.seconds * hertz;
    this.shrinkingLeft = SHRINKING_BUDGETS * this.budget;
    const least = Math.max(LEAST_USUAL_JOB * hertz, FEWEST_STEPS * world.leastLength([]));
    this.usual = Math.max(least, Math.min(USUAL_JOB * hertz, this.budget / FEWEST_JOBS));
    this.corpus = new Corpus(new Set(setting.facts.branches));
    this.planner = new Planner(setting, this.corpus, options.seed, this.usual, this.budget);
  }

  /** The emulated time that the search has taken. */
  get seconds(): number {
    return Math.min(this.spent / this.setting.hertz, this.options.seconds);
  }

  get coverage(): { instructions: number; reached: number } {
    const { instructions } = this.setting.facts;
    return {
      instructions: instructions.length,
      reached: instructions.filter((address) => this.runs[address] > 0).length,
    };
  }

  /** Gives false if it was cancelled. */
  async run(): Promise<boolean> {
    if (await this.search()) return true;
    // A finding that has been replayed must not be lost for having waited its turn.
    while (this.pending.length > 0) await this.mergeUntil(Infinity);
    return false;
  }

  private async search(): Promise<boolean> {
    this.playStartingPoints();
    if (!(await this.mergeUntil(Infinity))) return false;
    while (this.corpus.seeds.length > 0) {
      const isShort = this.unreserved < this.usual / 2;
      if (isShort && this.pending.length === 0) break;
      if (!isShort) this.start(this.planner.next());
      if (!(await this.mergeUntil(isShort ? this.pending[0].due : this.planned))) return false;
    }
    return this.mergeUntil(Infinity);
  }

  private get unreserved(): number {
    return this.budget - this.spent - this.reserved;
  }

  private playStartingPoints(): void {
    const { hertz, world, startingPoints } = this.setting;
    const waits = FIRST_WAITS.map((seconds) => waiting(Math.max(seconds * hertz, world.leastLength([]))));
    const paths = [...startingPoints, { presets: [], steps: waits }];
    paths.forEach(({ presets, steps }, index) => {
      // What is too little for a job would go unused.
      const waitsShare = this.unreserved < this.usual ? 1 : FIRST_WAITS_SHARE;
      const share = index < startingPoints.length ? SCENARIOS_SHARE / (startingPoints.length - index) : waitsShare;
      const played = within(steps, Math.floor(this.unreserved * share), world);
      this.start({
        strategy: { kind: 'play', steps: played },
        node: rootOf(presets),
        allowance: lengthOf(played),
        limit: lengthOf(played),
        round: 0,
      });
    });
  }

  private start(plan: Plan): void {
    const { strategy, node, round } = plan;
    const limit = Math.min(plan.limit ?? OVERRUN * plan.allowance, this.unreserved);
    const trail = trailTo(node, STEPS_BACK[strategy.kind] ?? 0);
    const job: SearchJob = {
      ...{ kind: 'search', strategy, round, limit, presets: node.presets },
      seed: this.planner.random.seed(),
      allowance: Math.min(plan.allowance, limit),
      trail: trail.map(({ step, time, state, hints }): Waypoint => ({ step, time, state, hints })),
      examples: this.planner.examples(),
      epoch: this.corpus.log.length,
      reported: [...this.reported],
    };
    this.reserved += limit;
    this.planned += job.allowance;
    this.takeInLater(this.runner.search(job, this.corpus.log), 2 * job.allowance, (result) => {
      this.reserved -= limit;
      this.takeIn(plan, trail, result);
    });
  }

  private takeIn(plan: Plan, nodes: Node[], { spent, waypoints, unfinished, counts }: SearchResult): void {
    const isGiven = plan.strategy.kind === 'play';
    // Even a job that found nothing to do must bring the end nearer.
    this.spent = Math.min(this.budget, this.spent + Math.max(spent, isGiven ? 0 : this.usual / 50));
    for (const waypoint of waypoints) {
      const node = this.corpus.add(nodes[waypoint.parent], waypoint, isGiven);
      if (nodes.length === unfinished?.at) node.state = waypoint.state;
      nodes.push(node);
      if (isGiven) this.given.push(...waypoint.failures);
      for (const key of waypoint.failures) this.confirm(key, node);
    }
    let hasNewCode = false;
    for (let at = 0; at < counts.length; at += 3) {
      hasNewCode ||= this.runs[counts[at]] === 0;
      this.runs[counts[at]] += counts[at + 1];
      this.jumps[counts[at]] += counts[at + 2];
    }
    this.planner.finished(plan, spent, hasNewCode, unfinished && { ...unfinished, node: nodes[unfinished.at] });
  }

  private confirm(key: string, node: Node): void {
    if (this.reported.has(key)) return;
    const replays = (this.replays.get(key) ?? 0) + 1;
    this.replays.set(key, replays);
    this.reported.add(key);
    const share = this.shrinkingLeft * SHRINKING_SHARE;
    const allowance = Math.max(LEAST_SHRINKING * this.setting.hertz, share);
    this.shrinkingLeft -= share;
    const job = { kind: 'confirm', path: pathTo(node), key, excused: [...this.given], allowance } as const;
    this.takeInLater(
      this.runner.confirm(job),
      Math.min(this.budget / 20, 50 * node.time),
      ({ spent, finding }: ConfirmResult) => {
        this.shrinkingLeft += Math.max(0, share - spent);
        if (!finding && replays < MOST_REPLAYS) this.reported.delete(key);
        if (!finding || this.findings.some(({ code, address }) => code === finding.code && address === finding.address))
          return;
        this.findings.push(finding);
        this.options.found?.(finding);
      },
    );
  }

  /** `patience` is how much other work to start first, so that no thread need wait for a long job. */
  private takeInLater<Result>(
    result: Promise<Result | undefined>,
    patience: number,
    takeIn: (result: Result) => void,
  ): void {
    const due = this.planned + Math.max(patience, JOBS_AT_ONCE * this.usual);
    const merge = async (): Promise<boolean> => {
      const given = await result;
      if (given) takeIn(given);
      return given !== undefined;
    };
    this.pending = [...this.pending, { due, merge }].sort((left, right) => left.due - right.due);
  }

  private async mergeUntil(time: number): Promise<boolean> {
    while (this.pending.length > 0 && this.pending[0].due <= time)
      if (!(await this.pending.shift()?.merge())) return false;
    return true;
  }
}

/** The node, at least `count` before it, and as many more as it takes to start from a saved state. */
function trailTo(last: Node, count: number): Node[] {
  const trail = [last];
  for (let node = last; node.parent && (trail.length <= count || !node.state);) trail.push((node = node.parent));
  return trail.reverse();
}

/** The first steps that fit into that time. The next is cut short, and keeps the gestures that end in time. */
function within(steps: readonly Step[], time: number, world: World): Step[] {
  const fitting = [];
  let left = time;
  for (const step of steps) {
    if (step.length > left) {
      const gestures = step.gestures.filter((gesture) => world.leastLength([gesture]) <= left);
      return left > MARGIN ? [...fitting, { gestures, length: left }] : fitting;
    }
    fitting.push(step);
    left -= step.length;
  }
  return fitting;
}
