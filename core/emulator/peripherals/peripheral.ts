import type { Notify } from '../notices';
import type { Pins } from '../pins';
import type { Timebase } from '../timebase';

export interface RegisterHandler {
  /** Has no side effects. For a write-only register it gives what was last written. */
  read(): number;
  write?(value: number): void;
}

export type RegisterHandlers = readonly (readonly [address: number, handler: RegisterHandler])[];

/** What a peripheral is connected to. */
export interface Wiring {
  readonly timebase: Timebase;
  readonly pins: Pins;
  readonly notify: Notify;
}

/** Peripherals never tick. They work out their state when asked, and say when they must next be asked. */
export interface Peripheral {
  /** Plain data, and all that a snapshot needs. */
  readonly state: object;
  readonly registers: RegisterHandlers;
  reset(): void;
  /** Catches up with `now`. Called before each access and pin change, and never past `nextEvent` in one go. */
  advance?(now: number): void;
  /** When it will next change a pin or raise a request by itself; Infinity if never. */
  nextEvent?(): number;
  /** One bit for each interrupt number that it requests. */
  requests?(): number;
  pinsChanged?(): void;
}

/** A register that holds a byte of the peripheral's state, and does nothing more. */
export function plainRegister<Key extends string>(state: Record<Key, number>, key: Key): RegisterHandler {
  return { read: () => state[key], write: (value) => void (state[key] = value) };
}
