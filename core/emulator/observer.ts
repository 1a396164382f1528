import type { Frame } from './cpu-state';
import type { Notice } from './notices';

/** What a part read on its wires, such as a byte. Times count oscillator periods. */
export interface DecodedItem {
  readonly lane: string;
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** Watches a run without changing it. Any method may call `Machine.requestStop`. Addresses in ROM are physical. */
export interface Observer {
  /**
   * The instruction at a trapped address is about to run. It is called once on arrival, and not again when a run
   * resumes from there.
   */
  arrived?(address: number): void;
  /** A trapped instruction has run, and no interrupt has been taken since. `popped` is set after a return. */
  executed?(address: number, popped: Frame | undefined): void;
  /** The instruction at `address` used a watched data address. */
  accessed?(data: number, access: 'read' | 'write', address: number): void;
  interrupted?(number: number): void;
  noticed?(notice: Notice): void;
  /** `time` counts oscillator periods. See signals.ts for the numbers. */
  signalled?(time: number, signal: number, level: number): void;
  decoded?(reading: DecodedItem): void;
  /**
   * The expectation of that index can be checked: its time has come, or its result over a time window is known. An
   * instruction that is under way at a probe's time has not taken effect yet.
   */
  probed?(probe: number): void;
  /** The instruction at `address` has made the `@always` of that index false. */
  violated?(invariant: number, address: number): void;
}
