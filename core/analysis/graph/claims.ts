import { isLoop, type Loop, type Region } from './regions';

/** What `@loop` says: how often a loop's first line runs each time that the loop is entered. */
export interface LoopClaim {
  /** Of the instruction that it stands on. Physical. */
  readonly address: number;
  readonly least: number;
  readonly most: number;
}

/** A loop that is entered by a jump to its test has its first line above its head. */
export function firstLineOf({ positions }: Loop): number {
  let first = Infinity;
  for (const { address } of positions.keys()) first = Math.min(first, address);
  return first;
}

function loopsIn({ parts }: Region): Loop[] {
  return parts.filter(isLoop).flatMap((loop) => [...loopsIn(loop), loop]);
}

/** Of several loops that start on one line, a claim is for the innermost that has no counter, or else the outermost. */
export function claimedLoops(routine: Region, claims: readonly LoopClaim[]): [Loop, LoopClaim][] {
  const loops = claims.length > 0 ? loopsIn(routine).map((loop) => ({ loop, first: firstLineOf(loop) })) : [];
  return claims.flatMap((claim) => {
    const here = loops.filter(({ loop, first }) => [loop.head.address, first].includes(claim.address));
    const chosen = here.find(({ loop }) => !loop.counter || loop.exits.size > 1) ?? here.at(-1);
    return chosen ? [[chosen.loop, claim]] : [];
  });
}
