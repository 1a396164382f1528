import { type Analysis, describeCount } from '../analysis';
import type { Machine } from '../emulator/machine';
import type { LoopAnnotation } from '../expressions/annotations';
import type { Range } from '../expressions/bounds';
import { CLOCKS_PER_CYCLE } from '../isa/form';
import { plural } from '../text/numbers';
import { formatDuration } from '../text/quantities';

/** A loop with an `@loop`, by physical addresses. */
export interface ClaimedLoop {
  readonly claim: LoopAnnotation;
  readonly head: number;
  readonly members: ReadonlySet<number>;
  readonly exits: readonly number[];
  /** The back edges of inner loops with the same head. They return to the head without starting a new turn. */
  readonly innerLatches: readonly number[];
}

export function claimedLoopsOf(analysis: Analysis): ClaimedLoop[] {
  const addresses = (nodes: Iterable<{ address: number }>): number[] => Array.from(nodes, ({ address }) => address);
  return Array.from(analysis.claimedLoops, ([claim, { head, positions, exits, innerLatches }]) => {
    return {
      claim,
      head: head.address,
      members: new Set(addresses(positions.keys())),
      exits: addresses(exits),
      innerLatches: addresses(innerLatches),
    };
  });
}

/** Counts and times the turns of one loop as a program runs. */
export class LoopChecker {
  readonly traps: readonly number[];
  /** The turns so far, for each stack depth, since a handler may run the same loop meanwhile. */
  private turns: number[] = [];
  /** When the loop was entered, in seconds, for each stack depth. */
  private entries: ({ at: number; isReported: boolean } | undefined)[] = [];
  /** Set after a step back in time. The earlier turns are then unknown, so the lower bound cannot be checked. */
  private isPartial = false;
  private latest = { cycles: -1, resets: 0 };

  constructor(readonly loop: ClaimedLoop) {
    this.traps = [loop.head, ...loop.exits, ...loop.innerLatches];
  }

  /** Call when a trapped instruction has run. Returns what is wrong, if anything. */
  check(machine: Machine, address: number, wasCall: boolean): string | undefined {
    const { cpu, address: next } = machine;
    const { claim, head, members, exits, innerLatches } = this.loop;
    if (cpu.cycles <= this.latest.cycles || cpu.resets !== this.latest.resets) {
      this.turns = [];
      this.entries = [];
      this.isPartial = cpu.cycles <= this.latest.cycles;
    }
    this.latest = { cycles: cpu.cycles, resets: cpu.resets };
    const depth = cpu.depth - Number(wasCall);
    const turns = (this.turns[depth] ?? 0) + Number(address === head);
    const isLeft = exits.includes(address) && !members.has(next);
    this.turns[depth] = isLeft ? 0 : turns - Number(next === head && innerLatches.includes(address));
    const isWhole = isLeft && !this.isPartial;
    if (isLeft) this.isPartial = false;
    if (claim.seconds) return this.checkTime(machine, claim.seconds, depth, isLeft, isWhole);
    const allowed = `@loop allows ${describeCount(claim, 'turn')}`;
    if (address === head && turns === claim.most + 1) return `${allowed}, and this is turn ${turns}.`;
    return isWhole && turns < claim.least
      ? `${allowed}, and the loop has ended after ${plural(turns, 'turn')}.`
      : undefined;
  }

  forgetPast(): void {
    this.latest = { cycles: Infinity, resets: 0 };
  }

  private checkTime(
    machine: Machine,
    { least, most }: Range,
    depth: number,
    isLeft: boolean,
    isWhole: boolean,
  ): string | undefined {
    const { cpu, timebase, instructionStart, seconds: now } = machine;
    const instructionTime =
      ((cpu.cycles - instructionStart) * CLOCKS_PER_CYCLE * timebase.state.ratio) / timebase.hertz;
    const entry = this.entries[depth] ?? { at: now - instructionTime, isReported: false };
    this.entries[depth] = isLeft ? undefined : entry;
    const taken = now - entry.at;
    if (entry.isReported || (taken <= most && !(isWhole && taken < least))) return undefined;
    entry.isReported = true;
    const allowed = least > 0 ? `${formatDuration(least)} to ${formatDuration(most)}` : formatDuration(most);
    return `@loop allows ${allowed}, and the loop has ${isLeft ? 'ended after' : 'taken'} ${formatDuration(taken)}.`;
  }
}
