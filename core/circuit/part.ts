import type { PartAction } from '../emulator/inputs';
import type { AnalogSource } from '../emulator/pins';
import type { Field } from './fields';
import type { Drive, Driver, Nets, Wire } from './nets';
import type { PartView } from './views';

/**
 * All that a part gets from the board. Times count oscillator periods, so parts keep running through STOP and a reset.
 */
export interface PartContext {
  readonly nets: Nets;
  /** The wires of the part's own outputs. */
  readonly outputs: readonly Wire[];
  readonly hertz: number;
  now(): number;
  driver(wire: Wire, drive?: Drive): Driver;
  /** Puts a voltage on a pin of the chip, for the ADC. */
  supplyVolts(wire: Wire, source: AnalogSource): void;
  /** Releases a pin that the user or a stimulus file drives, so that the part's own voltage counts again. */
  releasePin(wire: Wire): void;
  /** Call when the `text` of the part's report may have changed. */
  textChanged(): void;
  /**
   * Sets up an alarm: `ring` is called at the time that `dueAt` gives. Call the returned function whenever that time
   * changes.
   */
  alarm(dueAt: () => number, ring: () => void): () => void;
  /** The physical address of the instruction under way. */
  place(): number;
  /** Reports that the program misuses the part. Each `kind` is reported once. */
  misuse(kind: string, describe: () => string, address?: number): void;
  /** A power cut has spoilt the bytes at these addresses, which the instruction at `address` was writing. */
  spoilt(addresses: string, address: number): void;
  /** Shows `text` in one of the part's lanes of the analyser, from that time until now. */
  decoded(lane: string, from: number, text: string): void;
}

/** What `st6 run --json` gives for a part. */
export interface PartReport {
  readonly brightness?: number;
  readonly text?: string | readonly string[];
  readonly bytes?: readonly number[];
  readonly outputs?: number;
  readonly value?: number;
  readonly unit?: string;
  readonly power?: number;
}

/** A quantity that changes smoothly, for the analyser to plot. */
export interface Gauge {
  readonly unit: string;
  read(): number;
  /** The wire at whose edges the quantity changes direction, so that the plot needs a point there. */
  readonly turnsWith: Wire;
}

/**
 * Like a peripheral, a part never ticks: it listens to its wires and sets alarms. `view` and `report` change nothing.
 */
export interface Part {
  /** Plain data of a fixed shape, and all that a snapshot needs. */
  readonly state: object;
  view(): PartView;
  report?(): PartReport;
  readonly gauge?: Gauge;
  /**
   * Carries out an action of the user or a stimulus file. `over` is the length of a ramp, or 0 for an instant change.
   */
  act?(action: PartAction, over: number): void;
  /**
   * Implemented by parts that run on the chip's supply. The others model the outside world, which a power cut does not
   * stop.
   */
  setPower?(isOn: boolean): void;
}

/**
 * A reader for each key that a stimulus entry may have for this part. It throws an InputError that says what is
 * expected.
 */
export type ActionReaders = { readonly [Key in keyof PartAction]?: (value: unknown) => PartAction[Key] };

/**
 * Which inputs a part accepts, and so what the explorer varies. `low` is given for a part that takes a [low, high]
 * pair.
 */
export type Handling =
  | { readonly kind: 'button' }
  | { readonly kind: 'keys'; readonly names: readonly string[] }
  | { readonly kind: 'volts'; readonly low?: number }
  | { readonly kind: 'frequency'; readonly usual: number; readonly low?: number }
  | { readonly kind: 'bytes'; readonly secondsEach: number };

export interface PartType<Settings = Record<string, unknown>> {
  readonly type: PartView['type'];
  readonly about: string;
  /** The id that Add Part gives the first part of this type. */
  readonly usualId: string;
  readonly fields: { readonly [Key in keyof Settings]: Field<Settings[Key]> };
  readonly outputs?: readonly string[];
  /** The part's report has a `text`, which a stimulus file can expect. */
  readonly showsText?: boolean;
  /** The text can also change as time passes, with no edge on a wire. */
  readonly textFades?: boolean;
  /** The part's action may be spread `over` a time, as a ramp. */
  readonly ramps?: boolean;
  /** Finds keys that do not fit each other. */
  check?(settings: Settings): { key: string; problem: string } | undefined;
  actions?(settings: Settings): ActionReaders;
  handling?(settings: Settings): Handling | undefined;
  /** The part's decoded lanes in the analyser, each with the wire that it is drawn under. */
  lanes?(settings: Settings): Readonly<Record<string, Wire | undefined>>;
  build(settings: Settings, context: PartContext): Part;
}

/**
 * Checks a part type against its own settings, and then hides their type. That is safe because its `fields` read them.
 */
export function partType<Settings>(type: PartType<Settings>): PartType {
  return type as PartType;
}
