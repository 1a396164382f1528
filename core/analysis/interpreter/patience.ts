import type { Budget } from '../budget';
import type { LoopClaim } from '../graph/claims';
import type { FlowNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import type { Timing } from '../timing';
import { X, Y } from '../values/layout';
import { pointerOf } from './instructions';
import type { Pass } from './outcome';

/** Every loop is followed this far, so that what one turn leaves for the next is seen unmixed. */
const FIRST_TURNS = 2;
const FEW_TURNS = 16;
const MOST_COUNTED_TURNS = 0x100;
const SMALL_LOOP = 24;
/** The work that one entry into a loop may take. */
const ALLOWANCE = { certain: 500_000, small: 100_000, large: 30_000, spent: 2000 };

interface Progress {
  readonly turns: number;
  readonly elapsed: Timing;
  /** The latest. */
  readonly turn: Pass;
  /** Some turn may have been the last. */
  readonly hasLeft: boolean;
}

function movesPointer({ instruction: { form, data } }: FlowNode): boolean {
  return pointerOf(form) !== undefined || ((data === X || data === Y) && form.access === 'modify');
}

/** Decides how long a loop is followed turn by turn. Any answer gives true results, and a good one gives close ones. */
export class Patience {
  private readonly workAtStart: number;
  private tested: number | undefined;

  /** `memory` lasts over all entries into the loop. */
  constructor(
    private readonly budget: Budget,
    private readonly loop: Loop,
    private readonly memory: { isTooLong: boolean },
    private readonly claim: LoopClaim | undefined,
  ) {
    this.workAtStart = budget.spent;
  }

  /** Call after each turn. */
  lasts(progress: Progress): boolean {
    const { budget, claim } = this;
    const { turns, turn } = progress;
    const testsAnew = turn.tested !== this.tested;
    this.tested = turn.tested;
    if (budget.isShort) return false;
    if (turns < FIRST_TURNS) return true;
    const isClaimed = claim !== undefined && claim.most <= MOST_COUNTED_TURNS && turns < claim.most;
    if (!isClaimed && !(this.getsOn(progress, testsAnew) && this.hasGain(progress))) return false;
    if (budget.spent - this.workAtStart <= this.allowance(progress)) return true;
    this.memory.isTooLong = true;
    return false;
  }

  private getsOn({ turns, turn }: Progress, testsAnew: boolean): boolean {
    const { counter, exits } = this.loop;
    if (counter && exits.size === 1) return testsAnew && turns <= MOST_COUNTED_TURNS;
    return testsAnew || turn.passedExit || (turn.exits.length === 0 && exits.size > 0);
  }

  /** Without a time to find or a pointer to keep exact, more turns tell nothing. */
  private hasGain({ turns, elapsed }: Progress): boolean {
    const { head, positions, counter } = this.loop;
    const isMainWork = head.context === 'main' && !elapsed.unfed && positions.size > SMALL_LOOP;
    if ((elapsed.total.most < Infinity && !isMainWork) || (counter && turns < FEW_TURNS)) return true;
    return [...positions.keys()].some(movesPointer);
  }

  private allowance({ hasLeft }: Progress): number {
    const { counter, positions } = this.loop;
    const isSmall = positions.size <= SMALL_LOOP;
    if (this.memory.isTooLong) return ALLOWANCE.spent;
    if (!hasLeft && (counter || isSmall)) return ALLOWANCE.certain;
    return counter || isSmall ? ALLOWANCE.small : ALLOWANCE.large;
  }
}
