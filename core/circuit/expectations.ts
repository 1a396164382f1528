import { placeOf, type Span } from '../text/source-file';
import { formatExactDuration } from '../text/quantities';
import type { Board } from './board';
import type { Condition } from './conditions';
import type { Mismatch, Subject, TimedClaim, TimeWindow } from './timed';

export interface Expectation {
  /** As a stimulus file has it, without the time. */
  readonly keys: Readonly<Record<string, unknown>>;
  /** For one over time. */
  readonly timed?: TimedClaim;
  /** Call from `Observer.probed`. */
  check(board: Board): Mismatch | undefined;
  /** A function, because finding the line takes as long as reading the file. */
  place(): Span;
}

/** Met at the first moment of the window at which the condition holds. The 0 of unwritten RAM does not meet it. */
export function within(condition: Condition, window: TimeWindow): TimedClaim {
  const isMet = (subject: Subject): boolean => condition.holds(subject) && !condition.isByChance?.(subject);
  return {
    window,
    build: ({ subject, progress, hertz }) => ({
      state: {},
      part: condition.part,
      monitor: () => ({
        sensitivity: condition.sensitivity(subject.machine),
        look: () => isMet(subject) && progress.decide(),
      }),
      close() {
        const [from, to] = [window.from, window.to].map((time) => formatExactDuration(time / hertz));
        const when = ` at some moment from ${from} to ${to}`;
        progress.decide(isMet(subject) ? undefined : condition.mismatch(subject, when));
      },
    }),
  };
}

/** Fails at the first moment of the window at which the condition is false. Without power, no instruction runs. */
export function always(condition: Condition, window: TimeWindow): TimedClaim {
  return {
    window,
    build({ subject, progress, hertz, now }) {
      const state = { hasLooked: false };
      const look = (address: number): void => {
        const { cpu, program } = subject.machine;
        if (cpu.sleep === 'off') return;
        state.hasLooked = true;
        if (condition.holds(subject)) return;
        const statement = program.source?.statementAt(address);
        const when = ` to hold, but it is false at ${formatExactDuration(now() / hertz)}${statement ? ` (${placeOf(statement)})` : ''}`;
        progress.decide(condition.mismatch(subject, when));
      };
      return {
        state,
        monitor: () => ({
          sensitivity: condition.sensitivity(subject.machine),
          // What an input does at the very end belongs to the time after it.
          look: (address) => now() < window.to && look(address),
        }),
        close() {
          if (!state.hasLooked) look(subject.machine.place);
          progress.decide(
            state.hasLooked ? undefined : { message: 'The power was off for all of this time, so nothing was checked' },
          );
        },
      };
    },
  };
}
