import type { Findings, FlowNode, Survey } from '../../analysis';
import { pointerOf } from '../../isa/form';
import { BackwardSlicer } from './backward';
import { carriesIn, type Carry } from './carries';
import { DataFlow, isInWindow } from './data-flow';
import { ForwardSlicer } from './forward';
import { survivorsOf } from './survivors';

/** Def-use chains in both directions, on the graph and the facts of the analysis. */
export interface Slicer {
  readonly flow: DataFlow;
  readonly carries: ReadonlyMap<number, Carry>;
  readonly forward: ForwardSlicer;
  readonly backward: BackwardSlicer;
}

function slicerOn(flow: DataFlow): Slicer {
  const carries = carriesIn(flow);
  const survivors = survivorsOf(flow);
  const forward = new ForwardSlicer(flow, carries, survivors);
  return { flow, carries, forward, backward: new BackwardSlicer(flow, carries, survivors, forward) };
}

/** Whether each value of its pointer starts as an address in the window, or comes from ROM. */
function isTableLoad({ flow, backward }: Slicer, { address, instruction }: FlowNode): boolean {
  return backward.originsAt(address, { pointer: pointerOf(instruction.form) }).every(({ pointer: site }) => {
    const node = flow.nodesAt(site ?? -1).at(0);
    if (!node) return false;
    const known = backward.constantAt(site) ?? node.instruction.data;
    const addresses = known === undefined ? flow.findings.valuesAt(node.address, 'address') : [known];
    return flow.clears(node) || addresses.some(isInWindow);
  });
}

/** Any other access with no known bound may touch all the RAM that the analysis lets it. */
export function slicerOf(survey: Survey, findings: Findings): Slicer {
  const loads = survey.nodes.filter(({ instruction: { form } }) => form.mode === 'indirect' && form.access === 'read');
  const addressesOf = (nodes: readonly FlowNode[]): Set<number> => new Set(nodes.map(({ address }) => address));
  const first = slicerOn(new DataFlow(survey, findings, addressesOf(loads)));
  const ofTables = loads.filter((node) => !first.flow.isUnbounded(node) || isTableLoad(first, node));
  return ofTables.length === loads.length ? first : slicerOn(new DataFlow(survey, findings, addressesOf(ofTables)));
}
