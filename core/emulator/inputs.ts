// The events that a stimulus file schedules. Times count oscillator periods.

export interface PinInput {
  readonly time: number;
  readonly pin: number;
  /** Null releases the pin. */
  readonly volts: number | null;
  /** The duration of a ramp to the new voltage. */
  readonly over?: number;
}

/** The two values between which a `lag` moves. */
export type Ends = readonly [low: number, high: number];

/** What is done to a part, under the keys of a stimulus file. */
export interface PartAction {
  /** A key, or true for a button. False lets go of everything. */
  readonly press?: string | boolean;
  readonly release?: string;
  readonly volts?: number | Ends;
  readonly frequency?: number | Ends;
  /** The bytes to send, one for each character. */
  readonly send?: string;
}

export interface PartInput {
  readonly time: number;
  readonly part: string;
  readonly action: PartAction;
  /** The duration of a ramp to the new value. */
  readonly over?: number;
}

export interface PowerInput {
  readonly time: number;
  readonly power: boolean;
}

/** The start or end of the time window of the expectation with this index. */
export interface WindowEdge {
  readonly time: number;
  readonly expectation: number;
  readonly edge: 'open' | 'close';
}

/** A moment at which the observer is called, to check an expectation. It changes nothing in the machine. */
export interface Probe {
  readonly time: number;
  readonly probe: number;
}

/** An input without its time. */
export type Action = Omit<PinInput, 'time'> | Omit<PartInput, 'time'> | Omit<PowerInput, 'time'>;

export type Input = PinInput | PartInput | PowerInput | Probe | WindowEdge;
