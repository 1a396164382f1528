import { firstLineOf, type LoopClaim } from '../graph/claims';
import type { Loop } from '../graph/regions';
import type { Walker } from '../interpreter/walker';
import { type Cycles, either } from '../timing';

/** One loop of the source, in all the routines and contexts that share it. */
export interface LoopFigures {
  /** Physical. */
  readonly firstLine: number;
  readonly copies: readonly Loop[];
  readonly claim: LoopClaim | undefined;
  /** How often its head runs each time that it is entered. Undefined if it is never left. */
  readonly turns: Cycles | undefined;
  /** Undefined if it never goes round. */
  readonly turnTime: Cycles | undefined;
}

/** Inner loops come before the outer ones that start on the same line. */
export function loopFiguresOf({ loopFacts, claims }: Walker): LoopFigures[] {
  const found = new Map<string, LoopFigures>();
  const isDormant = ({ head }: Loop): boolean => head.context === 'dormant';
  const liveFirst = [...loopFacts].sort(([left], [right]) => Number(isDormant(left)) - Number(isDormant(right)));
  for (const [loop, { turns, turnTime }] of liveFirst) {
    const firstLine = firstLineOf(loop);
    const key = `${firstLine} ${loop.positions.size}`;
    const known = found.get(key);
    if (known && isDormant(loop) && !isDormant(known.copies[0])) continue;
    found.set(key, {
      firstLine,
      copies: [...(known?.copies ?? []), loop],
      claim: known?.claim ?? claims.get(loop),
      turns: either(known?.turns, turns),
      turnTime: either(known?.turnTime, turnTime),
    });
  }
  const size = ({ copies }: LoopFigures): number => copies[0].positions.size;
  return [...found.values()].sort((left, right) => left.firstLine - right.firstLine || size(left) - size(right));
}
