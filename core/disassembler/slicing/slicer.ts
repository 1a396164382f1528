import type { Findings, Survey } from '../../analysis';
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

export function slicerOf(survey: Survey, findings: Findings): Slicer {
  const [flow, carries] = [new DataFlow(survey, findings), carriesIn(survey)];
  const forward = new ForwardSlicer(flow, carries);
  return { flow, carries, forward, backward: new BackwardSlicer(flow, carries, forward) };
}
