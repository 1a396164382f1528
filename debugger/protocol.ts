// Requests and events beyond DAP. The client and the board panel import this file, so it holds nothing but names and shapes.

export interface BoardPin {
  readonly name: string;
  /** `A` to `E`, or empty for TIMER, NMI and RESET. */
  readonly port: string;
  readonly mode: string;
  readonly isOutput: boolean;
  /** It is an analog input, or has been one in this session, and so keeps its slider. */
  readonly hasBeenAnalog: boolean;
  /** Null when floating. */
  readonly level: number | null;
  /** The share of time that it is high, while it switches fast. */
  readonly duty: number | null;
  /** What drives it from outside. */
  readonly volts: number | null;
}

export interface Lane {
  readonly name: string;
  /** Pairs of seconds and level: 0, 1, 2 floating, 3 too fast to draw, 4 no longer kept. */
  readonly points: readonly number[];
}

/** The analyser's window, in seconds. An `end` of null follows the present, and a `span` of null reaches back to power-on. */
export interface BoardQuery {
  readonly span: number | null;
  readonly end: number | null;
  readonly columns: number;
  readonly allLanes: boolean;
}

export interface BoardState {
  readonly title: string;
  readonly running: boolean;
  readonly activity: string;
  readonly now: number;
  readonly from: number;
  readonly to: number;
  readonly pins: readonly BoardPin[];
  readonly lanes: readonly Lane[];
}

export interface PinDrive {
  readonly pin: string;
  /** Null releases the pin. */
  readonly volts: number | null;
}

export interface CustomRequests {
  'st6/board': [args: BoardQuery, body: BoardState];
  'st6/drive': [args: PinDrive, body: undefined];
  'st6/stimulus': [args: undefined, body: { text: string }];
  'st6/vcd': [args: undefined, body: { text: string }];
  'st6/memory': [args: undefined, body: { text: string }];
}

export interface CustomEvents {
  /** The first error. Line and column count from 0. */
  'st6/buildFailed': { message: string; path: string; line: number; column: number };
  'st6/testEnded': { failure: string | null; cycles: number };
}
