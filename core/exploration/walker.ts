import { sizeOfData } from '../emulator/plain-data';
import { Profile } from '../emulator/profile';
import { MAX_ROM_SIZE } from '../isa/memory-map';
import { type CompareHint, type Matches, NO_MATCHES } from './compare-reader';
import { kindOf } from './features';
import type { NewWaypoint, Repetition, SavedState, SearchJob, SearchResult } from './jobs';
import { NoveltyReader } from './novelty';
import { Player } from './player';
import { isFatal } from './rig';
import type { Setting } from './setting';
import type { Step } from './steps';

/** These two bound the memory of one job, however much time it has. */
const [MOST_STATE_BYTES, MOST_STEPS] = [4e6, 8000];
/** When steps are played again to reach a visit, so many of the last keep their states, for a strategy to go back to. */
const RESAVED_STEPS = 64;

/** A waypoint, while a job works with it. */
export interface Visit {
  readonly parent: Visit | undefined;
  readonly step: Step;
  readonly time: number;
  readonly features: readonly number[];
  readonly failures: readonly string[];
  /** Those that nobody has followed yet. */
  hints?: readonly CompareHint[];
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
  readonly novelty: NoveltyReader;
  private readonly runs = new Float64Array(MAX_ROM_SIZE);
  private readonly jumps = new Float64Array(MAX_ROM_SIZE);
  private readonly mostStates: number;
  private job: Pick<SearchJob, 'allowance' | 'limit'> = { allowance: 0, limit: 0 };
  private spent = 0;
  private stepsTaken = 0;
  private isOutOfTime = false;
  private trail: readonly Visit[] = [];
  private kept: Visit[] = [];
  /** Those of them that still have their states. */
  private saved: Visit[] = [];
  private reported = new Set<string>();
  private failures: string[] = [];
  /** Where the machine is. */
  private at: { visit: Visit; matches: Matches } | undefined;

  constructor(setting: Setting) {
    const player = (this.player = new Player(setting));
    const { machine } = player;
    this.novelty = new NoveltyReader(machine, this.profile, setting);
    this.mostStates = Math.ceil(MOST_STATE_BYTES / sizeOfData(player.save()));
    machine.profile = this.profile;
    machine.observer.interrupted = (number) => {
      this.novelty.interrupted(number);
      this.requests?.push(machine.control.requestedAt[number]);
    };
  }

  get hasTime(): boolean {
    return this.spent < this.job.allowance && this.stepsTaken < MOST_STEPS && !this.isOutOfTime;
  }

  /** Whether no step has been refused for lack of time. */
  get isWithinLimit(): boolean {
    return !this.isOutOfTime;
  }

  /** Gives the visit to work from. */
  begin(job: SearchJob): Visit {
    const { player } = this;
    const trail: Visit[] = [];
    for (const waypoint of job.trail) trail.push({ ...waypoint, parent: trail.at(-1), features: [], failures: [] });
    trail[0].state ??= { machine: player.powerOn(job.presets), matches: NO_MATCHES };
    this.job = job;
    this.trail = trail;
    this.spent = this.stepsTaken = 0;
    this.isOutOfTime = false;
    this.kept = [];
    this.saved = [];
    this.reported = new Set(job.reported);
    this.at = undefined;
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
    this.isOutOfTime ||= this.spent + step.length > this.job.limit;
    if (this.isOutOfTime) return undefined;
    this.profile.clear();
    const failures: string[] = (this.failures = []);
    const isWhole = this.player.play(step, from.time);
    this.spent += isWhole ? step.length : Math.max(this.player.machine.timebase.time - from.time, step.length / 8);
    this.stepsTaken++;
    this.countRuns();
    const { features, matches } = this.novelty.read(step, before);
    const isNew = isWhole && (isKept || features.length > 0);
    const visit: Visit = {
      ...{ parent: from, step, time: from.time + step.length, features, failures },
      hints: isNew ? this.novelty.compares.hints : undefined,
      state: isNew ? { machine: this.player.save(), matches } : undefined,
    };
    if (isNew || failures.length > 0) this.kept.push(visit);
    if (isNew && this.saved.push(visit) > this.mostStates) this.thinStates();
    // A run that crashed cannot be a seed, so its features stay new for a run that can.
    if (!isWhole) for (const feature of features.splice(0)) this.novelty.known.delete(feature);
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
    const missing = [];
    for (let next = visit; next.parent && !next.state; next = next.parent) missing.push(next);
    for (let next = missing.pop(); next; next = missing.pop()) {
      if (!next.parent || !this.take(next.parent, next.step) || !this.at) return undefined;
      if (missing.length < RESAVED_STEPS) next.state = { machine: this.player.save(), matches: this.at.matches };
      this.at.visit = next;
    }
    return this.at?.matches;
  }

  /** Saves a visit that found nothing itself, so that another job can go on from it. Returns whether it could. */
  keep(visit: Visit): boolean {
    const matches = visit.state ? undefined : this.goTo(visit);
    visit.state ??= matches && { machine: this.player.save(), matches };
    if (visit.state && !this.kept.includes(visit)) this.kept.push(visit);
    return visit.state !== undefined;
  }

  /** Leaves the known features as they were before the job. */
  finish(unfinished: { visit: Visit; repetition: Repetition } | undefined): SearchResult {
    const indexes = new Map(this.trail.map((visit, index) => [visit, index]));
    const waypoints: NewWaypoint[] = [];
    const kept = new Set(this.kept);
    for (const last of kept) {
      const missing = [];
      for (let visit: Visit | undefined = last; visit && !indexes.has(visit); visit = visit.parent) missing.push(visit);
      for (const visit of missing.reverse()) {
        const parent = indexes.get(visit.parent ?? visit) ?? 0;
        indexes.set(visit, indexes.size);
        waypoints.push({ ...visit, parent, state: kept.has(visit) ? visit.state : undefined });
      }
      for (const feature of last.features) this.novelty.known.delete(feature);
    }
    return {
      spent: this.spent,
      waypoints,
      unfinished: unfinished && { at: indexes.get(unfinished.visit) ?? 0, repetition: unfinished.repetition },
      counts: this.takeCounts(),
    };
  }

  /** Drops every other state, but not the latest. Those that got further into the program are spared while they are few. */
  private thinStates(): void {
    const earlier = this.saved.slice(0, -1);
    const plain = earlier.filter((visit) => !isAdvance(visit));
    (plain.length > earlier.length / 2 ? plain : earlier).forEach((visit, index) => {
      if (index % 2 === 0) visit.state = visit.hints = undefined;
    });
    this.saved = this.saved.filter(({ state }) => state);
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
