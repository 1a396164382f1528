import { routinesOf } from '../analysis';
import type { Recovery } from '../disassembler/recovery/recover';

/** In cycles. `most` is null where there is no bound. */
export interface Duration {
  readonly least: number;
  readonly most: number | null;
}

/** A routine, or one turn of a loop, that both programs have and that takes another time in the second. */
export interface TimeChange {
  readonly kind: 'routine' | 'loop';
  readonly name: string;
  readonly first: Duration;
  readonly second: Duration;
}

type Timed = Pick<TimeChange, 'kind' | 'name'> & Duration;

function timesOf({ code: { survey, findings } }: Recovery, names: ReadonlyMap<number, string>): Map<string, Timed> {
  const all = [
    ...findings.loops.map(({ firstLine, turnTime }) => ['loop', firstLine, turnTime] as const),
    ...routinesOf(survey, String).map((one) => ['routine', one.address, findings.figuresOf(one)?.cycles] as const),
  ];
  const times = new Map<string, Timed>();
  for (const [kind, address, cycles] of all) {
    const name = names.get(address);
    if (name && cycles)
      times.set(`${kind} ${name}`, {
        kind,
        name,
        least: cycles.least,
        most: cycles.most < Infinity ? cycles.most : null,
      });
  }
  return times;
}

/** `names` are the same in both programs for the same place. */
export function timeChanges(
  recoveries: readonly Recovery[],
  names: readonly ReadonlyMap<number, string>[],
): TimeChange[] {
  const [before, after] = recoveries.map((recovery, side) => timesOf(recovery, names[side]));
  return [...before].flatMap(([key, { kind, name, least, most }]) => {
    const other = after.get(key);
    // With no bound on either side, a least time says more of the analysis than of the program.
    if (!other || (most === null && other.most === null) || (other.least === least && other.most === most)) return [];
    return [{ kind, name, first: { least, most }, second: { least: other.least, most: other.most } }];
  });
}
