// Requests and events beyond DAP. The client and the board panel import this file, so it holds nothing but names and
// types.

import type { PartView } from '../core/circuit/views';
import type { PartAction } from '../core/emulator/inputs';

/** Each live value has a plot, so this limit bounds their memory and their cost. */
export const MOST_LIVE_VALUES = 16;

export interface BoardPin {
  readonly name: string;
  /** `A` to `E`, or empty for TIMER, NMI and RESET. */
  readonly port: string;
  readonly mode: string;
  readonly isOutput: boolean;
  /** The pin is an analog input, or has been one in this session, and so keeps its slider. */
  readonly hasBeenAnalog: boolean;
  /** Null when floating. */
  readonly level: number | null;
  /** The share of time that it is high, while it switches fast. */
  readonly duty: number | null;
  /** The voltage that the user or a stimulus file puts on the pin, if any. */
  readonly volts: number | null;
  /** The voltage that the ADC would find there. */
  readonly measured: number;
  /** What is wired to it, such as `lcd D4`. */
  readonly labels: readonly string[];
}

export interface BoardPart {
  readonly id: string;
  readonly view: PartView;
}

/**
 * What a part decoded on a wire, with times in seconds. A frame with no text stands for several that are too close to
 * tell apart.
 */
export interface LaneItem {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

export interface Lane {
  readonly name: string;
  /** Pairs of seconds and level: 0, 1, 2 floating, 3 too fast to draw, 4 no longer kept. */
  readonly points: readonly number[];
  /** What is wired to it. */
  readonly label: string;
  /** Set instead of `points` for a lane of decoded bytes. */
  readonly frames?: readonly LaneItem[];
}

/** A watch expression with its value, or with why it has none. */
export interface BoardValue {
  readonly expression: string;
  readonly text: string;
  readonly isError: boolean;
}

/** A live value, a `lag` or an analog pin over time. Null stands for no value. */
export interface BoardPlot {
  readonly name: string;
  readonly unit: string;
  /** The present value. */
  readonly value: number | null;
  /** Triples of a time in seconds, and the lowest and highest value from then until the next triple. */
  readonly points: readonly (number | null)[];
  /** The value has no steps, so its points may be joined by straight lines. */
  readonly isSmooth: boolean;
}

/** The analyser's window, in seconds. An `end` of null follows the present, and a `span` of null reaches back to power-on. */
export interface BoardQuery {
  readonly span: number | null;
  readonly end: number | null;
  readonly columns: number;
  readonly allLanes: boolean;
  /** The expressions of the live values. If this is left out, they stay as they are. */
  readonly values?: readonly string[];
}

export interface BoardState {
  readonly title: string;
  readonly running: boolean;
  readonly activity: string;
  readonly now: number;
  readonly from: number;
  readonly to: number;
  readonly pins: readonly BoardPin[];
  readonly parts: readonly BoardPart[];
  readonly lanes: readonly Lane[];
  readonly values: readonly BoardValue[];
  readonly plots: readonly BoardPlot[];
}

export interface PinDrive {
  readonly pin: string;
  /** Null releases the pin. */
  readonly volts: number | null;
}

export interface PartWork {
  readonly part: string;
  /** An action with a single key, as in a stimulus file. */
  readonly action: PartAction;
}

/** The launch attribute `finding`: the failure to run to, with the keys of `st6 explore --json`. */
export interface FindingAttribute {
  readonly code: string;
  /** The physical address. It overrides `file` and `line`. */
  readonly address?: number;
  /** Failures before this emulated time are ignored. */
  readonly seconds?: number;
  readonly file?: string;
  /** Counts from 1. */
  readonly line?: number;
}

export interface DebugRequests {
  'st6/board': [args: BoardQuery, body: BoardState];
  'st6/drive': [args: PinDrive, body: undefined];
  'st6/power': [args: { isOn: boolean }, body: undefined];
  'st6/work': [args: PartWork, body: undefined];
  /** Stops, and goes back to the first instruction boundary at or past that time. */
  'st6/travel': [args: { seconds: number }, body: undefined];
  'st6/stimulus': [args: undefined, body: { text: string }];
  'st6/vcd': [args: undefined, body: { text: string }];
  'st6/memory': [args: undefined, body: { text: string }];
}

export interface CustomEvents {
  /** The first error. Line and column count from 0. */
  'st6/buildFailed': { message: string; path: string; line: number; column: number };
  /** The launch has parts to show. */
  'st6/hasCircuit': Record<string, never>;
  'st6/testEnded': { failure: string | null; cycles: number };
}
