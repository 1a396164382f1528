// What passes between the campaign and the threads. It is all plain data, and times count oscillator periods.
import type { Span } from '../text/source-file';
import type { CompareHint, Matches } from './compare-reader';
import type { SavedMachine } from './player';
import type { Failure } from './rig';
import type { Action, Path, Step } from './steps';

export interface SavedState {
  readonly machine: SavedMachine;
  readonly matches: Matches;
}

/** The end of a step, in the tree of all runs. One without a state is reached again from the nearest that has one. */
export interface Waypoint {
  readonly step: Step;
  /** From power-on to here. */
  readonly time: number;
  readonly state: SavedState | undefined;
  readonly hints?: readonly CompareHint[];
}

/** Steps that are repeated for as long as variables take new values. */
export interface Repetition {
  readonly steps: readonly Step[];
  /** The variables of which they must move one first. Without them, any will do. */
  readonly cells?: readonly number[];
  /** It goes on for this long in any case. */
  readonly least?: number;
  /** How long it has gone on, and how long it had when it last brought something new. */
  readonly elapsed: number;
  readonly newsAt: number;
  /** No shorter steps move the variable. */
  readonly isTrimmed?: boolean;
}

export type Strategy =
  /** Plays these steps as they are. */
  | { readonly kind: 'play'; readonly steps: readonly Step[] }
  /** Gives inputs as the power comes on. */
  | { readonly kind: 'boot' }
  /** Adds steps. */
  | { readonly kind: 'extend' }
  /** Adds long waits and holds. */
  | { readonly kind: 'linger' }
  /** Changes the last few steps. */
  | { readonly kind: 'mutate' }
  /** Brings an interrupt at chosen instructions. */
  | { readonly kind: 'aim' }
  /** Gives compares the bytes that they wanted. */
  | { readonly kind: 'solve' }
  | { readonly kind: 'repeat'; readonly repetition: Repetition };

export interface SearchJob {
  readonly kind: 'search';
  readonly strategy: Strategy;
  readonly seed: number;
  /** No trial starts after this much time. The job never takes more than `limit`. */
  readonly allowance: number;
  readonly limit: number;
  readonly presets: readonly Action[];
  /** Leads to the waypoint to work from. The first has a state, or is power-on. */
  readonly trail: readonly Waypoint[];
  /** How many jobs of this strategy it has had. */
  readonly round: number;
  /** Steps that have led to something new. */
  readonly examples: readonly (readonly Step[])[];
  /** How many features were known when it was planned. The job knows just those, whichever thread runs it. */
  readonly epoch: number;
  /** The keys of the failures that need not be told again. */
  readonly reported: readonly string[];
}

export interface NewWaypoint extends Waypoint {
  /** An index into the job's trail, continued by the result's waypoints. */
  readonly parent: number;
  readonly features: readonly number[];
  /** The keys of the failures in its step. */
  readonly failures: readonly string[];
}

export interface SearchResult {
  readonly spent: number;
  /** Parents first. */
  readonly waypoints: readonly NewWaypoint[];
  /** A repetition that ran out of time, with the index of its waypoint. */
  readonly unfinished: { readonly at: number; readonly repetition: Repetition } | undefined;
  /** For each instruction that ran: its address, its runs and its jumps. */
  readonly counts: Float64Array;
}

export interface ConfirmJob {
  readonly kind: 'confirm';
  readonly path: Path;
  readonly key: string;
  /** The keys of `@every` claims that the circuit or a scenario breaks by itself. */
  readonly excused: readonly string[];
  /** For shrinking. */
  readonly allowance: number;
}

/** A failure that a stimulus file has brought about, from power-on. */
export interface Finding {
  readonly code: Failure['code'];
  readonly message: string;
  /** Physical. */
  readonly address: number;
  readonly at: Span | undefined;
  readonly seconds: number;
  /** The inputs, in words. */
  readonly story: string;
  /** The text of the file. */
  readonly stimulus: string;
}

export interface ConfirmResult {
  readonly spent: number;
  readonly finding: Finding | undefined;
}

/** Runs jobs in any order and at any time. Each gives undefined once the campaign is cancelled. */
export interface JobRunner {
  /** `features` is the log of all that are known, which only grows. */
  search(job: SearchJob, features: readonly number[]): Promise<SearchResult | undefined>;
  confirm(job: ConfirmJob): Promise<ConfirmResult | undefined>;
}
