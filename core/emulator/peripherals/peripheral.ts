import type { Notify } from '../notices';
import type { Pins } from '../pins';
import type { Requests } from '../requests';
import type { Scheduler } from '../scheduler';
import type { Timebase } from '../timebase';

export interface RegisterHandler {
  /** The value at present, with no effect that a program could see. A write-only register gives what was last written. */
  readonly read: () => number;
  readonly write: ((value: number) => void) | undefined;
  /**
   * The value changes only at a write, an event or a pin's change, and the peripheral then stores it in the register's
   * cell.
   */
  readonly steady: boolean;
}

export type RegisterHandlers = readonly (readonly [address: number, handler: RegisterHandler])[];

export function steady(read: RegisterHandler['read'], write?: RegisterHandler['write']): RegisterHandler {
  return { read, write, steady: true };
}

/** A register whose value is worked out when it is read. */
export function computed(read: RegisterHandler['read'], write?: RegisterHandler['write']): RegisterHandler {
  return { read, write, steady: false };
}

/** What a peripheral is connected to. */
export interface Wiring {
  readonly cells: Uint16Array;
  readonly timebase: Timebase;
  readonly scheduler: Scheduler;
  readonly requests: Requests;
  readonly pins: Pins;
  readonly notify: Notify;
  /** The physical address of the instruction under way. */
  readonly place: () => number;
  /** Whether anything drives a pin, or is going to. */
  readonly isDriven: (pin: number) => boolean;
  /** The number of a named pin, or undefined if no name is given. */
  readonly pinNumber: (name: string | undefined) => number | undefined;
}

/**
 * Peripherals never tick, and nothing polls them. They work out their state when asked, set an alarm for their next
 * event, and listen to their own pins.
 */
export interface Peripheral {
  /** Plain data, and all that a snapshot needs. */
  readonly state: object;
  readonly registers: RegisterHandlers;
  reset(): void;
  /**
   * Updates everything that follows from the state: the cells of steady registers, the alarm and the interrupt request.
   * A peripheral calls this after each change.
   */
  publish?(): void;
}
