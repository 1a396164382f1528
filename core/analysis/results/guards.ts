import type { Findings } from '../findings';
import type { VisitedNode } from '../graph/graph';
import { A } from '../values/layout';

const LONGEST_ARM = 12;

/** The variables that are tested just before an instruction, on the only way to it. */
function guardsOf({ runs, accesses, layout }: Findings, start: VisitedNode): number[] {
  const cells: number[] = [];
  let isTested = false;
  for (let [node, count] = [start, 0]; count < LONGEST_ARM && runs.previous(node).length === 1; count++) {
    [node] = runs.previous(node);
    isTested ||= node.instruction.form.flow === 'branch';
    if (isTested) cells.push(...accesses.of(node).reads.filter((cell) => cell !== A && layout.isRam(cell)));
  }
  return cells;
}

/** Whether one variable decides both if `use` runs and which of `choices` has run. Not every mix of them is a path then. */
export function areDecidedTogether(findings: Findings, use: VisitedNode, choices: readonly VisitedNode[]): boolean {
  const guards = guardsOf(findings, use);
  return (
    guards.length > 0 && choices.some((choice) => guardsOf(findings, choice).some((cell) => guards.includes(cell)))
  );
}
