import type { Circuit } from '../circuit/circuit';
import type { Handling } from '../circuit/part';
import type { Device } from '../devices/device';
import { findPin, NMI_PIN, pinSignals, portGroup, RESET_PIN } from '../devices/signals';
import { CLOCKS_PER_CYCLE } from '../isa/form';
import type { ProgramFacts } from './program-facts';
import { type Action, type Gesture, gesturesOf, type Path, type Step, type Target, targetOf } from './steps';

/** Something that the search may work. `gap` is the least time between two of its edges, in oscillator periods. */
export type Control = { readonly gap: number } & (
  | (Handling & { readonly target: string; readonly highest: number })
  | { readonly kind: 'pin'; readonly target: number; readonly isPolled: boolean }
  /** NMI, RESET or the supply, which are only worked as a scenario does. */
  | { readonly kind: 'borrowed'; readonly target: number | null; readonly gestures: readonly Gesture[] }
);

const LEAST_GAP_SECONDS = 1e-3;
/** A run stops this much before the end of a step: more than an instruction and an interrupt take at the slowest clock. */
export const MARGIN = 16 * CLOCKS_PER_CYCLE * 4;

/** Whether it may only be worked as a scenario does. */
export const isGuarded = (target: Target): target is number | null =>
  target === null || target === NMI_PIN || target === RESET_PIN;

function interruptsOfPin(device: Device, pin: number): number[] {
  const timers = [...device.timers, { pin: device.arTimer?.inputPin, interrupt: device.arTimer?.interrupt ?? 0 }];
  return [
    ...device.ports.filter(({ name }) => portGroup(name) === pin >> 3),
    ...timers.filter((timer) => findPin(device, timer.pin)?.number === pin),
    ...(pin === NMI_PIN ? [{ interrupt: 0 }] : []),
  ].map(({ interrupt }) => interrupt);
}

/** The inputs that the world can give to one board. */
export class World {
  readonly controls: readonly Control[];
  private readonly byTarget: ReadonlyMap<Control['target'], Control>;
  private readonly leastGap: number;

  constructor(
    private readonly device: Device,
    circuit: Circuit,
    scenarios: readonly Path[],
    private readonly facts: ProgramFacts,
    readonly hertz: number,
  ) {
    this.leastGap = Math.max(Math.ceil(LEAST_GAP_SECONDS * hertz), 2 * MARGIN);
    const given = scenarios.flatMap(gesturesOf);
    this.controls = [...this.parts(circuit, given), ...this.freePins(circuit), ...this.borrowed(given)];
    this.byTarget = new Map(this.controls.map((control) => [control.target, control]));
  }

  controlOf(action: Action): Control | undefined {
    return this.byTarget.get(targetOf(action));
  }

  /** How long it takes once, until the next may begin. */
  durationOf({ action, hold = 0 }: Gesture): number {
    const control = this.controlOf(action);
    const bytes = 'part' in action ? (action.action.send?.length ?? 0) : 0;
    const sending = control?.kind === 'bytes' ? Math.ceil(bytes * control.secondsEach * this.hertz) : 0;
    return hold + sending + (control?.gap ?? this.leastGap);
  }

  /** The shortest step that holds these gestures. */
  leastLength(gestures: readonly Gesture[]): number {
    return gestures.reduce((latest, gesture) => {
      const { offset, burst } = gesture;
      return Math.max(latest, offset + (burst ? (burst.count - 1) * burst.period : 0) + this.durationOf(gesture));
    }, this.leastGap);
  }

  /** The step with other gestures, and as long a rest after them. */
  withGestures(step: Step, gestures: readonly Gesture[]): Step {
    return {
      gestures,
      length: this.leastLength(gestures) + Math.max(0, step.length - this.leastLength(step.gestures)),
    };
  }

  /** A burst slows down if the new action takes longer. */
  withAction(gesture: Gesture, action: Action): Gesture {
    const { burst } = gesture;
    const period = this.durationOf({ ...gesture, action });
    return { ...gesture, action, burst: burst && { ...burst, period: Math.max(burst.period, period) } };
  }

  /** Whether the outside decides how often that interrupt comes. */
  isExternal(interrupt: number): boolean {
    const { ports, uart, spi } = this.device;
    return interrupt === 0 || [...ports, uart, spi].some((source) => source?.interrupt === interrupt);
  }

  private gapOf(pin: number): number {
    const interrupts = interruptsOfPin(this.device, pin);
    const claims = this.facts.rates.filter(({ interrupt }) => interrupts.includes(interrupt));
    return Math.max(this.leastGap, ...claims.map(({ seconds }) => Math.ceil(seconds * this.hertz)));
  }

  private parts(circuit: Circuit, given: readonly Gesture[]): Control[] {
    return circuit.flatMap(({ id, type, settings }) => {
      const handling = type.handling?.(settings);
      if (!handling) return [];
      const named = given.flatMap(({ action }) =>
        'part' in action && action.part === id ? (action.action.frequency ?? []) : [],
      );
      const usual = handling.kind === 'frequency' ? handling.usual : 0;
      const highest = 2 * named.reduce((most, frequency) => Math.max(most, frequency), usual);
      return { ...handling, target: id, highest, gap: this.leastGap };
    });
  }

  private freePins(circuit: Circuit): Control[] {
    const wired = new Set(circuit.flatMap(({ wires }) => wires.map(({ wire }) => wire.net)));
    return pinSignals(this.device)
      .map(({ number }) => number)
      .filter((pin) => !wired.has(pin) && !isGuarded(pin as number | null))
      .map((pin) => ({
        kind: 'pin',
        target: pin,
        isPolled: this.facts.polledPins.includes(pin),
        gap: this.gapOf(pin),
      }));
  }

  private borrowed(given: readonly Gesture[]): Control[] {
    return [NMI_PIN, RESET_PIN, null].flatMap((target) => {
      const gestures = given.filter(({ action, hold }) => targetOf(action) === target && hold !== undefined);
      const gap = target === null ? this.leastGap : this.gapOf(target);
      return gestures.length > 0 ? { kind: 'borrowed', target, gestures, gap } : [];
    });
  }
}
