// What a stimulus file has happen. Times count oscillator periods.

export interface PinInput {
  readonly time: number;
  readonly pin: number;
  /** Null releases the pin. */
  readonly volts: number | null;
}

/** What is done to a part, under the keys of a stimulus file. */
export interface PartAction {
  /** A key, or true for a button. False lets go of everything. */
  readonly press?: string | boolean;
  readonly release?: string;
  readonly volts?: number;
  readonly frequency?: number;
  /** One character a byte. */
  readonly send?: string;
}

export interface PartInput {
  readonly time: number;
  readonly part: string;
  readonly action: PartAction;
}

/** Changes nothing. The observer is told when its time has come. */
export interface Probe {
  readonly time: number;
  readonly probe: number;
}

export type Input = PinInput | PartInput | Probe;
