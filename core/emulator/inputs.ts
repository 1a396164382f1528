// What a stimulus file has happen. Times count oscillator periods.

export interface PinInput {
  readonly time: number;
  readonly pin: number;
  /** Null releases the pin. */
  readonly volts: number | null;
  /** How long a ramp takes to get there. */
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
  /** One character a byte. */
  readonly send?: string;
}

export interface PartInput {
  readonly time: number;
  readonly part: string;
  readonly action: PartAction;
  /** How long a ramp takes to get there. */
  readonly over?: number;
}

export interface PowerInput {
  readonly time: number;
  readonly power: boolean;
}

/** Where the time of the expectation with that index begins or ends. */
export interface WindowEdge {
  readonly time: number;
  readonly expectation: number;
  readonly edge: 'open' | 'close';
}

/** Changes nothing. The observer is told when its time has come. */
export interface Probe {
  readonly time: number;
  readonly probe: number;
}

/** What the world does, whenever that is. */
export type Action = Omit<PinInput, 'time'> | Omit<PartInput, 'time'> | Omit<PowerInput, 'time'>;

export type Input = PinInput | PartInput | PowerInput | Probe | WindowEdge;
