import type { Survey } from './graph/survey';
import type { Routine } from './routines';

export interface Transfer {
  readonly caller: Routine;
  readonly callee: Routine;
  /** The addresses of the instructions that lead from one to the other, in order. */
  readonly sites: readonly number[];
}

function transfersFrom(survey: Survey, caller: Routine, routineAt: ReadonlyMap<number, Routine>): Transfer[] {
  const isAnother = ({ address }: { address: number }): boolean => address !== caller.address && routineAt.has(address);
  const sitesOf = new Map<Routine, Set<number>>();
  for (const node of survey.bodyOf([caller.entry], isAnother)) {
    if (isAnother(node)) continue;
    for (const target of [...survey.callees(node), ...survey.next(node).filter(isAnother)]) {
      const callee = routineAt.get(target.address);
      if (callee) sitesOf.set(callee, (sitesOf.get(callee) ?? new Set<number>()).add(node.address));
    }
  }
  return [...sitesOf]
    .map(([callee, sites]) => ({ caller, callee, sites: [...sites].sort((left, right) => left - right) }))
    .sort((left, right) => left.callee.address - right.callee.address);
}

/** Who enters whom. With so few stack levels, a jump or a fall into a routine often stands for a call, so those count. */
export function callGraph(survey: Survey, routines: readonly Routine[]): Transfer[] {
  const routineAt = new Map(routines.map((routine) => [routine.address, routine]));
  return routines.flatMap((caller) => transfersFrom(survey, caller, routineAt));
}
