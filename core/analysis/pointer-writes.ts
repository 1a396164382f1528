import type { Instruction } from '../isa/decode';
import { FIRST_REGISTER } from '../isa/memory-map';
import { REGISTER_ADDRESS } from '../isa/registers';
import { storedValue } from './flow/facts';
import { type FlowNode, reachedFrom, returns } from './flow/graph';

const LAST_REGISTER = 0xdf;

const readsThroughPointer = ({ instruction: { form } }: FlowNode): boolean =>
  form.mnemonic === 'ld' && form.mode === 'indirect' && form.access === 'read';

/** For a write to X or Y: whether it gives a register's address, or one from a table. */
function mayAimAtRegister({ instruction, facts, previous }: FlowNode): boolean {
  const value = storedValue(instruction, facts);
  return (
    (value >= FIRST_REGISTER && value <= LAST_REGISTER) ||
    (instruction.form.mnemonic === 'ld' && previous.some(readsThroughPointer))
  );
}

function reachesRegisters(nodes: readonly FlowNode[], pointer: 'x' | 'y'): boolean {
  const [address, operand] = [REGISTER_ADDRESS[pointer], `(${pointer})`];
  const isLoad = ({ form, data }: Instruction): boolean => data === address && form.access === 'write';
  const isStore = ({ instruction: { form } }: FlowNode): boolean => form.operands[0] === operand;
  const countsDown = ({ instruction: { form, data }, next }: FlowNode): boolean =>
    data === address && form.mnemonic === 'dec' && next.some((after) => after.instruction.form.mode === 'relative');
  const aims = nodes.filter((node) => isLoad(node.instruction) && mayAimAtRegister(node));
  if (aims.length === 0 || !nodes.some(isStore)) return false;
  const endsAim = (node: FlowNode): boolean => isLoad(node.instruction) || countsDown(node);
  const aimed = reachedFrom(
    aims.flatMap(({ next }) => next),
    endsAim,
  );
  // A routine may aim the pointer for its callers.
  if ([...aimed].some(returns)) return true;
  for (const node of aimed) {
    const { callee, next } = node;
    if (isStore(node)) return true;
    if (endsAim(node)) continue;
    for (const other of callee ? [callee, ...next] : next) aimed.add(other);
  }
  return false;
}

/** Whether X or Y may point at a peripheral register when something is stored through it, as in a set-up from a table. */
export function writesRegistersIndirectly(nodes: readonly FlowNode[]): boolean {
  return reachesRegisters(nodes, 'x') || reachesRegisters(nodes, 'y');
}
