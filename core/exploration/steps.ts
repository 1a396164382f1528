import { SUPPLY_VOLTS } from '../devices/signals';
import type { Action } from '../emulator/inputs';

// All times here count oscillator periods.

export type { Action };
export type TimedAction = Action & { readonly time: number };

/** One thing that the world does, such as a press with its release. */
export interface Gesture {
  /** From the start of its step. */
  readonly offset: number;
  readonly action: Action;
  /** After this long it is undone. */
  readonly hold?: number;
  /** It is done `count` times in all. */
  readonly burst?: { readonly count: number; readonly period: number };
}

/** A stretch of a run. No gesture outlasts it, so steps can be dropped, repeated and joined freely. */
export interface Step {
  readonly gestures: readonly Gesture[];
  readonly length: number;
}

/** A run from power-on. */
export interface Path {
  /** How the world stands at time 0. */
  readonly presets: readonly Action[];
  readonly steps: readonly Step[];
}

export const waiting = (length: number): Step => ({ gestures: [], length: Math.round(length) });

export const lengthOf = (steps: readonly Step[]): number => steps.reduce((sum, { length }) => sum + length, 0);

/** The part's id, the pin's number, or null for the supply. */
export type Target = string | number | null;

export const targetOf = (action: Action): Target =>
  'part' in action ? action.part : 'pin' in action ? action.pin : null;

export function undoing(action: Action): Action {
  if ('power' in action) return { power: true };
  if ('pin' in action) return { pin: action.pin, volts: action.volts === 0 ? SUPPLY_VOLTS : 0 };
  const { press } = action.action;
  return { part: action.part, action: typeof press === 'string' ? { release: press } : { press: false } };
}

/** When it is done, from the start of its step. */
export function startsOf({ offset, burst }: Gesture): number[] {
  return burst ? Array.from({ length: burst.count }, (_, index) => offset + index * burst.period) : [offset];
}

/** In order of time, for a step that begins at `start`. */
export function inputsOf({ gestures }: Step, start: number): TimedAction[] {
  const inputs: TimedAction[] = [];
  for (const gesture of gestures) {
    const { action, hold } = gesture;
    for (const offset of startsOf(gesture)) {
      inputs.push({ time: start + offset, ...action });
      if (hold !== undefined) inputs.push({ time: start + offset + hold, ...undoing(action) });
    }
  }
  return gestures.length > 1 ? inputs.sort((left, right) => left.time - right.time) : inputs;
}

/** All of a path's gestures, with offsets from power-on. */
export function gesturesOf({ presets, steps }: Path): Gesture[] {
  const all: Gesture[] = presets.map((action) => ({ offset: 0, action }));
  let start = 0;
  for (const { gestures, length } of steps) {
    for (const gesture of gestures) all.push({ ...gesture, offset: start + gesture.offset });
    start += length;
  }
  return all.sort((left, right) => left.offset - right.offset);
}

/** Falls with each gesture, byte and repeat that is dropped, and a little with time. */
export function sizeOf({ presets, steps }: Path): number {
  const sizes = steps.flatMap(({ gestures }) =>
    gestures.map(
      ({ action, burst }) =>
        (burst?.count ?? 1) * (1 + ('part' in action ? (action.action.send?.length ?? 0) / 100 : 0)),
    ),
  );
  return presets.length + sizes.reduce((sum, size) => sum + size, 0) + lengthOf(steps) * 1e-14;
}
