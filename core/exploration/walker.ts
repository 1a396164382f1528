import { type Operands, Profile } from '../emulator/profile';
import { MAX_ROM_SIZE } from '../isa/memory-map';
import { FeatureSet, kindOf } from './features';
import type { NewWaypoint, SavedState, SearchJob, SearchResult } from './jobs';
import { type Matches, NO_MATCHES, NoveltyReader } from './novelty';
import { Player } from './player';
import { isFatal } from './rig';
import type { Setting } from './setting';
import type { Step } from './steps';

/** A waypoint, while a job works with it. */
export interface Visit {
  readonly parent: Visit | undefined;
  readonly step: Step;
  readonly time: number;
  readonly features: readonly number[];
  readonly failures: readonly string[];
  readonly hints?: readonly Operands[];
  state: SavedState | undefined;
}

/** Whether its step got further into the program, and did not just find new values. */
export const isAdvance = ({ features }: Visit): boolean =>
  features.some((feature) => kindOf(feature) === 'edge' || kindOf(feature) === 'match');

/** The visit and those before it, oldest first. */
export function trailOf(last: Visit, most: number): Visit[] {
  const trail = [];
  for (let visit: Visit | undefined = last; visit?.parent && trail.length < most; visit = visit.parent)
    trail.unshift(visit);
  return trail;
}

/** Takes the steps of one job after another, and keeps each that leads to something new. */
export class Walker {
  readonly player: Player;
  /** Of the latest step. */
  readonly profile = new Profile();
  /** The interrupts of the latest step, each as the time of its request. They are only noted while this is set. */
  requests: number[] | undefined;
  readonly known = new FeatureSet();
  readonly novelty: NoveltyReader;
  private readonly runs = new Float64Array(MAX_ROM_SIZE);
  private readonly jumps = new Float64Array(MAX_ROM_SIZE);
  private job: Pick<SearchJob, 'allowance' | 'limit'> = { allowance: 0, limit: 0 };
  private spent = 0;
  private trail: readonly Visit[] = [];
  private kept: Visit[] = [];
  private reported = new Set<string>();
  private failures: string[] = [];
  /** Where the machine is. */
  private at: { visit: Visit; matches: Matches } | undefined;

  constructor(setting: Setting) {
    const player = (this.player = new Player(setting));
    const { machine } = player;
    this.novelty = new NoveltyReader(machine, this.profile, setting.facts, this.known);
    machine.profile = this.profile;
    machine.observer.interrupted = (number) => {
      this.novelty.interrupted(number);
      this.requests?.push(machine.control.requestedAt[number]);
    };
  }

  get hasTime(): boolean {
    return this.spent < this.job.allowance;
  }

  /** Gives the visit to work from. */
  begin(job: SearchJob): Visit {
    const { player } = this;
    const trail: Visit[] = [];
    for (const waypoint of job.trail) trail.push({ ...waypoint, parent: trail.at(-1), features: [], failures: [] });
    trail[0].state ??= { machine: player.powerOn(job.presets), matches: NO_MATCHES };
    Object.assign(this, { job, trail, spent: 0, kept: [], reported: new Set(job.reported), at: undefined });
    player.failed = (failure) => {
      // The world does not give inputs that break an `@every`, unless the circuit or a scenario does so itself.
      if (failure.isOfInputs && job.strategy.kind !== 'play') return !this.reported.has(failure.key);
      if (!this.reported.has(failure.key)) this.failures.push(failure.key);
      this.reported.add(failure.key);
      return isFatal(failure);
    };
    return trail[trail.length - 1];
  }

  /** Undefined if the program went astray, or the job has no time for it. */
  take(from: Visit, step: Step, isKept = false): Visit | undefined {
    const before = this.goTo(from);
    if (!before) return undefined;
    if (this.spent + step.length > this.job.limit) return void (this.spent = Math.max(this.spent, this.job.allowance));
    this.profile.clear();
    const failures: string[] = (this.failures = []);
    const isWhole = this.player.play(step, from.time);
    this.spent += isWhole ? step.length : Math.max(this.player.machine.timebase.time - from.time, step.length / 8);
    this.countRuns();
    const { features, matches } = this.novelty.read(before);
    const isNew = isWhole && (isKept || features.length > 0);
    const visit: Visit = {
      ...{ parent: from, step, time: from.time + step.length, features, failures },
      hints: isNew ? this.novelty.hints() : undefined,
      state: isNew ? { machine: this.player.save(), matches } : undefined,
    };
    if (isNew || failures.length > 0) this.kept.push(visit);
    // What a run does on its way astray is left for a sound one to find.
    if (!isWhole) for (const feature of features.splice(0)) this.known.delete(feature);
    this.at = isWhole ? { visit, matches } : undefined;
    return isWhole ? visit : undefined;
  }

  /** Gives the last visit, if it took them all. `seen` hears of each. */
  takeAll(from: Visit, steps: readonly Step[], seen?: (visit: Visit) => void): Visit | undefined {
    let visit: Visit | undefined = from;
    for (const step of steps) {
      visit = this.take(visit, step);
      if (!visit) break;
      seen?.(visit);
    }
    return visit;
  }

  /** Sets the machine to a visit. Undefined if the job has no time to get there. */
  goTo(visit: Visit): Matches | undefined {
    if (this.at?.visit === visit) return this.at.matches;
    if (visit.state) {
      this.player.restore(visit.state.machine);
      this.at = { visit, matches: visit.state.matches };
      return visit.state.matches;
    }
    const missing = [visit];
    while (missing[0].parent && !missing[0].state) missing.unshift(missing[0].parent);
    for (const next of missing.slice(1)) {
      if (!next.parent || !this.take(next.parent, next.step) || !this.at) return undefined;
      next.state = { machine: this.player.save(), matches: this.at.matches };
      this.at.visit = next;
    }
    return this.at?.matches;
  }

  /** Leaves the known features as they were before the job. */
  finish(unfinished: Visit | undefined): SearchResult {
    const indexes = new Map(this.trail.map((visit, index) => [visit, index]));
    const waypoints: NewWaypoint[] = [];
    const kept = new Set(this.kept);
    for (const last of kept) {
      const missing = [];
      for (let visit: Visit | undefined = last; visit && !indexes.has(visit); visit = visit.parent)
        missing.unshift(visit);
      for (const visit of missing) {
        const parent = indexes.get(visit.parent ?? visit) ?? 0;
        indexes.set(visit, indexes.size);
        waypoints.push({ ...visit, parent, state: kept.has(visit) ? visit.state : undefined });
      }
      for (const feature of last.features) this.known.delete(feature);
    }
    return {
      spent: this.spent,
      waypoints,
      unfinished: unfinished && indexes.get(unfinished),
      counts: this.takeCounts(),
    };
  }

  private countRuns(): void {
    const { addresses, runs, jumps } = this.profile;
    for (const address of addresses) {
      this.runs[address] += runs[address];
      this.jumps[address] += jumps[address];
    }
  }

  private takeCounts(): Float64Array {
    const { runs, jumps } = this;
    const counts = [];
    for (let address = 0; address < runs.length; address++)
      if (runs[address] > 0) counts.push(address, runs[address], jumps[address]);
    runs.fill(0);
    jumps.fill(0);
    return Float64Array.from(counts);
  }
}
