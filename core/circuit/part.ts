import type { PartAction } from '../emulator/inputs';
import type { AnalogSource } from '../emulator/pins';
import type { Field } from './fields';
import type { Drive, Driver, Nets, Wire } from './nets';
import type { PartView } from './views';

/** What a part is built into. Times count oscillator periods, so parts go on through STOP and a reset. */
export interface Socket {
  readonly nets: Nets;
  /** The wires of the part's own outputs. */
  readonly outputs: readonly Wire[];
  readonly hertz: number;
  now(): number;
  driver(wire: Wire, drive?: Drive): Driver;
  /** Puts a voltage on a pin of the chip, for the ADC. */
  supplyVolts(wire: Wire, source: AnalogSource): void;
  /** Ends a drive of that pin by hand or from a file. */
  takeBack(wire: Wire): void;
  /** Call when the `text` of its report may have changed. */
  textChanged(): void;
  /** `ring` is called at the time that `dueAt` reads from the state. Call the result after changing that time. */
  alarm(dueAt: () => number, ring: () => void): () => void;
  /** The physical address of the instruction under way. */
  place(): number;
  /** Each `kind` is reported once. */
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
  /** The wire whose edges are its turning points. */
  readonly turnsWith: Wire;
}

/** Like a peripheral, a part never ticks: it listens to its wires and sets alarms. Looking at it changes nothing. */
export interface Part {
  /** Plain data of a fixed shape, and all that a snapshot needs. */
  readonly state: object;
  view(): PartView;
  report?(): PartReport;
  readonly gauge?: Gauge;
  /** `over` is the length of a ramp, and else 0. */
  act?(action: PartAction, over: number): void;
  /** For a part that lives on the chip's supply. The others stand for the world, which goes on through a power cut. */
  setPower?(isOn: boolean): void;
}

/** For each key that a stimulus entry may have, its reader. That throws an InputError which says what is right. */
export type ActionReaders = { readonly [Key in keyof PartAction]?: (value: unknown) => PartAction[Key] };

/** How the world can work a part, which is what the explorer varies. `low` is given for a part that takes two ends. */
export type Handling =
  | { readonly kind: 'button' }
  | { readonly kind: 'keys'; readonly names: readonly string[] }
  | { readonly kind: 'volts'; readonly low?: number }
  | { readonly kind: 'frequency'; readonly usual: number; readonly low?: number }
  | { readonly kind: 'bytes'; readonly secondsEach: number };

export interface PartType<Settings = Record<string, unknown>> {
  readonly type: PartView['type'];
  readonly about: string;
  /** What Add Part calls the first one. */
  readonly usualId: string;
  readonly fields: { readonly [Key in keyof Settings]: Field<Settings[Key]> };
  readonly outputs?: readonly string[];
  /** It has a `text`, which a stimulus file can expect. */
  readonly showsText?: boolean;
  /** That text also changes with time alone. */
  readonly textFades?: boolean;
  /** Its action may be spread `over` a time. */
  readonly ramps?: boolean;
  /** Finds keys that do not fit each other. */
  check?(settings: Settings): { key: string; problem: string } | undefined;
  actions?(settings: Settings): ActionReaders;
  handling?(settings: Settings): Handling | undefined;
  /** Its lanes in the analyser, each with the wire that it is drawn under. */
  lanes?(settings: Settings): Readonly<Record<string, Wire | undefined>>;
  build(settings: Settings, socket: Socket): Part;
}

/** The settings are what `fields` read, so nothing else needs their type. */
export function partType<Settings>(type: PartType<Settings>): PartType {
  return type as PartType;
}
