import { SUPPLY_VOLTS } from '../devices/signals';

/** A value that goes in a straight line between two times, and then stays. Times count oscillator periods. */
export interface Ramp {
  from: number;
  to: number;
  start: number;
  end: number;
}

/** From here up, a voltage reads as high. */
export const THRESHOLD_VOLTS = SUPPLY_VOLTS / 2;

export const steadyAt = (value: number): Ramp => ({ from: value, to: value, start: 0, end: 0 });

export function rampValue({ from, to, start, end }: Ramp, time: number): number {
  return time >= end ? to : from + ((to - from) * (time - start)) / (end - start);
}

/** When a ramp of volts changes the level of its pin. Infinity if it never does. */
export function thresholdTime({ from, to, start, end }: Ramp): number {
  if (from >= THRESHOLD_VOLTS === to >= THRESHOLD_VOLTS) return Infinity;
  return start + ((end - start) * (THRESHOLD_VOLTS - from)) / (to - from);
}
