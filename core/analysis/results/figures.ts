import type { LoopClaim } from '../graph/claims';
import type { FlowNode } from '../graph/graph';
import { isLoop, type Loop } from '../graph/regions';
import type { Summary } from '../interpreter/outcome';
import { type Cycles, cyclesOf, either } from '../timing';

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
  readonly feeds: boolean;
}

/** A routine in one context. */
export interface EntryFigures {
  /** The stack levels that its calls take. */
  readonly depth: number;
  /** It or a callee may leave the known code. */
  readonly mayBeLost: boolean;
  readonly time: Cycles | undefined;
}

/** From the entry to the return, or to where the code can no longer be followed. Even the least is Infinity if it hangs. */
function timeOf({ exits, resources: { lost, stuck } }: Summary): Cycles | undefined {
  const time = either(exits.at(0)?.timing.total, lost);
  return stuck && !time?.blocker ? cyclesOf(time?.least ?? Infinity, Infinity, stuck) : time;
}

/** The join of some contexts' times. One that hangs takes the bound away from the others. Undefined if none returns. */
export function overAll(times: readonly (Cycles | undefined)[]): Cycles | undefined {
  const time = times.reduce(either, undefined);
  return time?.least === Infinity ? undefined : time;
}

/** The times and depths of routines, calls and loops: the join over every summary that went into the roots. */
export class Figures {
  readonly entries = new Map<FlowNode, EntryFigures>();
  readonly calls = new Map<FlowNode, Cycles | undefined>();
  private readonly byLoop = new Map<Loop, Pick<LoopFigures, 'turns' | 'turnTime' | 'feeds'>>();
  private readonly seen = new Set<Summary>();

  add(roots: Iterable<Summary>): this {
    const toDo = [...roots];
    for (let summary = toDo.pop(); summary; summary = toDo.pop()) {
      if (this.seen.has(summary)) continue;
      this.seen.add(summary);
      this.note(summary);
      for (const { summary: inner, call } of summary.resources.inner) {
        if (call) this.calls.set(call, either(this.calls.get(call), timeOf(inner)));
        toDo.push(inner);
      }
    }
    return this;
  }

  /** Inner loops come before the outer ones that start on the same line. */
  loops(claims: ReadonlyMap<Loop, LoopClaim>): LoopFigures[] {
    const found = new Map<string, LoopFigures>();
    const isDormant = ({ head }: Loop): boolean => head.context === 'dormant';
    const liveFirst = [...this.byLoop].sort(([left], [right]) => Number(isDormant(left)) - Number(isDormant(right)));
    for (const [loop, { turns, turnTime, feeds }] of liveFirst) {
      const key = `${loop.firstLine} ${loop.positions.size}`;
      const known = found.get(key);
      if (known && isDormant(loop) && !isDormant(known.copies[0])) continue;
      found.set(key, {
        firstLine: loop.firstLine,
        copies: [...(known?.copies ?? []), loop],
        claim: known?.claim ?? claims.get(loop),
        turns: either(known?.turns, turns),
        turnTime: either(known?.turnTime, turnTime),
        feeds: feeds || known?.feeds === true,
      });
    }
    const size = ({ copies }: LoopFigures): number => copies[0].positions.size;
    return [...found.values()].sort((left, right) => left.firstLine - right.firstLine || size(left) - size(right));
  }

  private note(summary: Summary): void {
    const { region, resources, turns } = summary;
    if (isLoop(region)) {
      const known = this.byLoop.get(region);
      const feeds = resources.feeds || known?.feeds === true;
      this.byLoop.set(region, {
        turns: either(known?.turns, turns?.count),
        turnTime: either(known?.turnTime, turns?.time),
        feeds,
      });
      return;
    }
    const known = this.entries.get(region.head);
    this.entries.set(region.head, {
      depth: Math.max(known?.depth ?? 0, resources.depths.deepest.depth),
      mayBeLost: resources.lost !== undefined || known?.mayBeLost === true,
      time: either(known?.time, timeOf(summary)),
    });
  }
}
