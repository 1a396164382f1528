import { A, type Findings, type Survey } from '../../analysis';
import { pointerOf } from '../../isa/form';
import { REGISTER_ADDRESS } from '../../isa/registers';
import { BackwardSlicer } from './backward';
import { carriesIn, type Carry } from './carries';
import { DataFlow } from './data-flow';
import { ForwardSlicer } from './forward';

/** Def-use chains in both directions, on the graph and the facts of the analysis. */
export interface Slicer {
  readonly flow: DataFlow;
  readonly carries: ReadonlyMap<number, Carry>;
  readonly forward: ForwardSlicer;
  readonly backward: BackwardSlicer;
}

function slicerOn(flow: DataFlow, carries: Slicer['carries']): Slicer {
  const forward = new ForwardSlicer(flow, carries);
  return { flow, carries, forward, backward: new BackwardSlicer(flow, carries, forward) };
}

/** Where the variable of an index with no bound ends is not known, but it has at least two bytes. */
function indexedVariables({ flow, backward }: Slicer): Map<number, number[]> {
  const isVariable = (cell: number): boolean =>
    cell !== A && (cell < REGISTER_ADDRESS.x || cell > REGISTER_ADDRESS.w) && flow.findings.layout.isRam(cell);
  const variables = new Map<number, number[]>();
  for (const node of flow.instructions) {
    const pointer = pointerOf(node.instruction.form);
    if (pointer === undefined || !flow.isUnbounded(node)) continue;
    const bases = backward
      .originsAt(node.address, { pointer })
      .flatMap((one) => backward.constantAt(one.pointer) ?? []);
    const cells = bases.filter(isVariable).flatMap((base) => [base, base + 1].filter(isVariable));
    if (cells.length > 0) variables.set(node.address, [...new Set(cells)]);
  }
  return variables;
}

export function slicerOf(survey: Survey, findings: Findings): Slicer {
  const first = slicerOn(new DataFlow(survey, findings), carriesIn(survey));
  const variables = indexedVariables(first);
  return variables.size === 0 ? first : slicerOn(new DataFlow(survey, findings, variables), first.carries);
}
