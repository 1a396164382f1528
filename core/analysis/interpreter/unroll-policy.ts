import { pointerOf } from '../../isa/form';
import { Precision } from '../budget';
import type { LoopClaim } from '../graph/claims';
import type { FlowNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import type { Timing } from '../timing';
import { X, Y } from '../domain/layout';
import type { Pass } from './outcome';
import type { Semantics } from './semantics';

/** Every loop is followed this far, so that what one turn leaves for the next is seen unmixed. */
const FIRST_TURNS = 2;
const FEW_TURNS = 16;
const MOST_COUNTED_TURNS = 0x100;
const SMALL_LOOP = 24;
/** The shares of the allowance for one entry into a loop. */
const SHARE = { certain: 2, small: 1, doubtful: 0.15, spent: 0.02 };

interface Progress {
  readonly turns: number;
  readonly elapsed: Timing;
  /** The latest. */
  readonly turn: Pass;
  /** Some turn may have been the last. */
  readonly hasLeft: boolean;
}

const stepsPointer = ({ instruction: { form, data } }: FlowNode): boolean =>
  (data === X || data === Y) && form.access === 'modify';
const movesPointer = (node: FlowNode): boolean => pointerOf(node.instruction.form) !== undefined || stepsPointer(node);

/** Decides how long a loop is unrolled. Any answer is sound, and a good one is precise. */
export class UnrollPolicy {
  private readonly workAtStart: number;
  private tested: number | undefined;

  /** `memory` lasts over all entries into the loop. */
  constructor(
    private readonly semantics: Semantics,
    private readonly loop: Loop,
    private readonly memory: { isTooLong: boolean },
    private readonly claim: LoopClaim | undefined,
  ) {
    this.workAtStart = semantics.budget.spent;
  }

  /** Call after each turn. */
  shouldContinue(progress: Progress): boolean {
    const { loop, claim } = this;
    const { budget, summaries } = this.semantics;
    const { turns, turn } = progress;
    const testsAnew = turn.tested !== this.tested;
    this.tested = turn.tested;
    const precision = summaries.precisionOf(loop);
    if (loop.tangledHeads || precision === Precision.Structure) return false;
    // A store through a pointer that has lost its bounds would spoil all that follows.
    if (precision === Precision.Merged && ![...loop.positions.keys()].some(stepsPointer)) return false;
    // Once that has led nowhere, it is only worth it where all is known.
    if (this.memory.isTooLong && turn.testedSeveral && !loop.counter) return false;
    if (turns < FIRST_TURNS) return true;
    const isClaimed = claim !== undefined && claim.most <= MOST_COUNTED_TURNS && turns < claim.most;
    if (!isClaimed && !(this.getsOn(progress, testsAnew) && this.hasGain(progress))) return false;
    if (budget.spent - this.workAtStart <= budget.effort.unrolling * this.share(progress)) return true;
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

  private share({ hasLeft, turn }: Progress): number {
    const { counter, positions } = this.loop;
    if (this.memory.isTooLong) return SHARE.spent;
    if (!hasLeft && (counter || positions.size <= SMALL_LOOP)) return SHARE.certain;
    return counter || (positions.size <= SMALL_LOOP && turn.resources.inner.length === 0)
      ? SHARE.small
      : SHARE.doubtful;
  }
}
