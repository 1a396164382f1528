import { A, type FlowNode } from '../../analysis';
import { pointerOf } from '../../isa/form';
import { type DataFlow, isInWindow } from './data-flow';

const BYTE_VALUES = 0x100;

/** The analysis starts with any value in RAM, so an instruction that finds fewer finds one that was set since. */
function unknownInputsOf(flow: DataFlow, node: FlowNode): number[] {
  const { findings } = flow;
  const isAny = (part: 'a' | 'address' | 'operand'): boolean =>
    findings.valuesAt(node.address, part).length === BYTE_VALUES;
  return [
    ...(isAny('a') ? [A] : []),
    ...(isAny('address') ? [pointerOf(node.instruction.form) ?? []].flat() : []),
    ...(isAny('operand') ? flow.operandOf(node).cells : []),
  ].filter((cell) => findings.layout.isRam(cell));
}

/** The cells that a loop clears, one in each turn, before anything after a reset can read them. */
function clearedFirst(flow: DataFlow): number[] {
  const { reachable, loops, reset } = flow.findings;
  return loops.flatMap(({ copies: [{ head, positions }], turns }) => {
    const body = [...positions.keys()];
    const store = body.find((node) => flow.clears(node));
    if (!store || body.filter((node) => reachable.next(node).length > 1).length > 1) return [];
    const { cells } = flow.operandOf(store);
    if (turns?.least !== cells.length || turns.most !== cells.length) return [];
    // The analysis has a graph of its own.
    const early = [...reachable.from([reset], (node) => node === head), ...reachable.withCallees(body)].flatMap(
      ({ address }) => flow.nodesAt(address),
    );
    const handlers = flow.survey.from(early.flatMap((node) => flow.handlersAt(node).map(({ slot }) => slot)));
    const read = new Set([...early, ...handlers].flatMap((node) => unknownInputsOf(flow, node)));
    return cells.filter((cell) => !read.has(cell));
  });
}

function readsUnknownWindow({ findings }: DataFlow): boolean {
  return findings.reachable.program
    .flatMap((node) => findings.pointerUses(node))
    .some(({ values, selectors }) => values.every(isInWindow) && selectors.some(({ isSure }) => !isSure));
}

/** A reset leaves RAM and DRWR as they are. These are the cells in which the program may find a value from before it. */
export function survivorsOf(flow: DataFlow): Set<number> {
  const survivors = new Set(flow.instructions.flatMap((node) => unknownInputsOf(flow, node)));
  for (const cell of clearedFirst(flow)) survivors.delete(cell);
  if (readsUnknownWindow(flow)) survivors.add(flow.findings.layout.device.drwr);
  return survivors;
}
