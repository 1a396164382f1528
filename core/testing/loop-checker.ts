import type { Analysis } from '../analysis/analysis';
import { describeCount } from '../analysis/describe';
import type { Machine } from '../emulator/machine';
import type { LoopAnnotation } from '../expressions/annotations';
import { plural } from '../text/numbers';

/** A loop with an `@loop`, by physical addresses. */
export interface ClaimedLoop {
  readonly claim: LoopAnnotation;
  readonly head: number;
  readonly members: ReadonlySet<number>;
  readonly exits: readonly number[];
  /** These lead back to the head within one turn. */
  readonly innerLatches: readonly number[];
}

export function claimedLoopsOf(analysis: Analysis): ClaimedLoop[] {
  const addresses = (nodes: Iterable<{ address: number }>): number[] => Array.from(nodes, ({ address }) => address);
  return analysis.annotations.loops.flatMap((claim) => {
    const loop = analysis.findings.loops.find((figures) => figures.claim === claim)?.copies[0];
    if (!loop) return [];
    const { head, positions, exits, innerLatches } = loop;
    return {
      claim,
      head: head.address,
      members: new Set(addresses(positions.keys())),
      exits: addresses(exits),
      innerLatches: addresses(innerLatches),
    };
  });
}

/** Counts the turns of one loop as a program runs. */
export class LoopChecker {
  readonly traps: readonly number[];
  /** By stack depth, since a handler may run the same loop meanwhile. */
  private turns: number[] = [];
  /** After a step back in time the turns so far are not known, so too few cannot be told. */
  private isPartial = false;
  private latest = { cycles: -1, resets: 0 };

  constructor(readonly loop: ClaimedLoop) {
    this.traps = [loop.head, ...loop.exits, ...loop.innerLatches];
  }

  /** Call when a trapped instruction has run. Returns what is wrong, if anything. */
  check({ cpu, address: next }: Machine, address: number, wasCall: boolean): string | undefined {
    const { claim, head, members, exits, innerLatches } = this.loop;
    if (cpu.cycles <= this.latest.cycles || cpu.resets !== this.latest.resets) {
      this.turns = [];
      this.isPartial = cpu.cycles <= this.latest.cycles;
    }
    this.latest = { cycles: cpu.cycles, resets: cpu.resets };
    const depth = cpu.depth - Number(wasCall);
    const turns = (this.turns[depth] ?? 0) + Number(address === head);
    const isLeft = exits.includes(address) && !members.has(next);
    this.turns[depth] = isLeft ? 0 : turns - Number(next === head && innerLatches.includes(address));
    const isShort = isLeft && turns < claim.least && !this.isPartial;
    if (isLeft) this.isPartial = false;
    const allowed = `@loop allows ${describeCount(claim, 'turn')}`;
    if (address === head && turns === claim.most + 1) return `${allowed}, and this is turn ${turns}.`;
    return isShort ? `${allowed}, and the loop has ended after ${plural(turns, 'turn')}.` : undefined;
  }
}
