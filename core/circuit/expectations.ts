import { placeOf, type Span } from '../text/source-file';
import { formatExactDuration } from '../text/quantities';
import type { Board } from './board';
import type { Condition } from './conditions';
import type { Mismatch, ObservedBoard, TimedClaim, TimeWindow } from './timed';

export interface Expectation {
  /** The keys of its entry in a stimulus file, without the time. */
  readonly keys: Readonly<Record<string, unknown>>;
  /** Set for an expectation over a time window. */
  readonly timed?: TimedClaim;
  /** Call from `Observer.probed`. */
  check(board: Board): Mismatch | undefined;
  /** A function, because finding the line takes as long as reading the file. */
  place(): Span;
}

/**
 * An expectation that is met as soon as the condition holds within the window. Holding only because unwritten RAM reads
 * 0 does not count.
 */
export function within(condition: Condition, window: TimeWindow): TimedClaim {
  const isMet = (subject: ObservedBoard): boolean => condition.holds(subject) && !condition.isByChance?.(subject);
  return {
    window,
    build: ({ subject, progress, hertz }) => ({
      state: {},
      part: condition.part,
      monitor: () => ({
        sensitivity: condition.sensitivity(subject.machine),
        check: () => isMet(subject) && progress.decide(),
      }),
      close() {
        const [from, to] = [window.from, window.to].map((time) => formatExactDuration(time / hertz));
        const when = ` at some moment from ${from} to ${to}`;
        progress.decide(isMet(subject) ? undefined : condition.mismatch(subject, when));
      },
    }),
  };
}

/**
 * An expectation that fails as soon as the condition is false within the window. It is not checked while the power is
 * off.
 */
export function always(condition: Condition, window: TimeWindow): TimedClaim {
  return {
    window,
    build({ subject, progress, hertz, now }) {
      const state = { hasChecked: false };
      const check = (address: number): void => {
        const { cpu, program } = subject.machine;
        if (cpu.sleep === 'off') return;
        state.hasChecked = true;
        if (condition.holds(subject)) return;
        const statement = program.source?.statementAt(address);
        const when = ` to hold, but it is false at ${formatExactDuration(now() / hertz)}${statement ? ` (${placeOf(statement)})` : ''}`;
        progress.decide(condition.mismatch(subject, when));
      };
      return {
        state,
        monitor: () => ({
          sensitivity: condition.sensitivity(subject.machine),
          // The window excludes its end, so an input at exactly that time must not fail the expectation.
          check: (address) => now() < window.to && check(address),
        }),
        close() {
          if (!state.hasChecked) check(subject.machine.place);
          progress.decide(
            state.hasChecked
              ? undefined
              : { message: 'The power was off for all of this time, so nothing was checked' },
          );
        },
      };
    },
  };
}
