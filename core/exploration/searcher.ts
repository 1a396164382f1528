import { confirm } from './confirm';
import { Generator } from './generator';
import type { ConfirmJob, ConfirmResult, SearchJob, SearchResult } from './jobs';
import { Player } from './player';
import { Random } from './random';
import type { Setting } from './setting';
import { aim } from './strategies/aim';
import { boot } from './strategies/boot';
import type { JobContext } from './strategies/context';
import { extend } from './strategies/extend';
import { linger } from './strategies/linger';
import { mutate } from './strategies/mutate';
import { play } from './strategies/play';
import { repeat, type Unfinished } from './strategies/repeat';
import { solve } from './strategies/solve';
import { type Visit, Walker } from './walker';

const STRATEGIES = { boot, linger, mutate, aim, solve };

function follow(context: JobContext, start: Visit): Unfinished | undefined {
  const { strategy } = context.job;
  if (strategy.kind === 'repeat') return repeat(context, start, strategy.repetition);
  if (strategy.kind === 'extend') return extend(context, start);
  if (strategy.kind !== 'play') return void STRATEGIES[strategy.kind](context, start);
  return void play(context, start, strategy.steps);
}

/** Runs jobs, in the order in which they were planned. A result follows from its job alone. */
export class Searcher {
  /** How many features of the campaign's log it has been told. */
  learned = 0;
  private readonly walker: Walker;
  private replayer: Player | undefined;

  constructor(private readonly setting: Setting) {
    this.walker = new Walker(setting);
  }

  /** `features` are those of the log from `learned` up to the job's epoch. */
  search(job: SearchJob, features: readonly number[]): SearchResult {
    const { setting, walker } = this;
    for (const feature of features) walker.novelty.known.add(feature);
    this.learned += features.length;
    const random = new Random(job.seed);
    const generator = new Generator(setting, walker.player.rig, random, job.examples, walker.novelty.known);
    const start = walker.begin(job);
    // What is made up depends on how the board stands, and that must not be left over from another job.
    const isThere = walker.goTo(start) !== undefined;
    return walker.finish(isThere ? follow({ job, setting, walker, generator, random }, start) : undefined);
  }

  confirm(job: ConfirmJob): ConfirmResult {
    return confirm(this.setting, (this.replayer ??= new Player(this.setting)), job);
  }
}
