import { isLoop, type Loop, type Region } from './regions';

/** What `@loop` says: how often a loop's first line runs each time that the loop is entered, or for how long. */
export interface LoopClaim {
  /** Of the instruction that it stands on. Physical. */
  readonly address: number;
  readonly least: number;
  readonly most: number;
  readonly seconds?: { readonly most: number };
}

/** What `@every` says: the least time between two requests of an interrupt. */
export interface RateClaim {
  readonly interrupt: number;
  readonly claim: { readonly address: number; readonly seconds: number };
}

function loopsIn({ elements }: Region): Loop[] {
  return elements.filter(isLoop).flatMap((loop) => (loop.tangledHeads ? [] : [...loopsIn(loop), loop]));
}

/** Of several loops that start on one line, a claim is for the innermost that has no counter, or else the outermost. */
export function claimedLoops<Claim extends LoopClaim>(routine: Region, claims: readonly Claim[]): [Loop, Claim][] {
  const loops = claims.length > 0 ? loopsIn(routine) : [];
  return claims.flatMap((claim) => {
    const here = loops.filter(({ head, firstLine }) => head.address === claim.address || firstLine === claim.address);
    const chosen = here.find(({ counter, exits }) => !counter || exits.size > 1) ?? here.at(-1);
    return chosen ? [[chosen, claim]] : [];
  });
}
