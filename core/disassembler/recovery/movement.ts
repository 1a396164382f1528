import { A, type FlowNode, type Survey } from '../../analysis';
import { WINDOW_END, WINDOW_START } from '../../isa/memory-map';
import { LOWEST_BASE, type ValueUse } from '../slicing/forward';
import type { Slicer } from '../slicing/slicer';

/** All that the program does with a value that may be an address. */
export interface Movement {
  /** What steps it by a constant. */
  readonly steps: readonly FlowNode[];
  readonly descends: boolean;
  /** The sums of it and an index. */
  readonly sums: readonly FlowNode[];
  /** The CPI and SUBI that hold it against another address in the window. */
  readonly bounds: readonly FlowNode[];
  /** Where it is a pointer, or selects the window. */
  readonly accesses: readonly ValueUse[];
  /** The first instruction that takes it as a number. */
  readonly numberUse: FlowNode | undefined;
  /** Some step runs on into the next window, and whether each one does. */
  readonly carries: 'never' | 'sometimes' | 'always';
  /** The byte that ends its walk, if no step is taken before the byte under it is found to be another. */
  readonly terminator: Terminator | undefined;
}

export interface Terminator {
  readonly byte: number;
  /** The reads whose bytes are tested for it. */
  readonly tests: readonly FlowNode[];
}

function isFlagUsed(survey: Survey, start: FlowNode, flag: 'z' | 'c'): boolean {
  const users = flag === 'z' ? ['jrz', 'jrnz'] : ['jrc', 'jrnc', 'rlc'];
  const reached = survey.bodyOf(survey.next(start), ({ instruction }) => instruction.form[flag] !== 'kept');
  // NOP is a branch to the next instruction.
  return [...reached].some(
    (node) =>
      users.includes(node.instruction.form.mnemonic) &&
      (node.instruction.target === undefined || new Set(node.successors?.all).size > 1),
  );
}

export function isCopy({ flow }: Slicer, node: FlowNode): boolean {
  const { mnemonic, access } = node.instruction.form;
  return mnemonic === 'ld' && !flow.isUnbounded(node) && (access === 'read' || flow.operandOf(node).isTracked);
}

/** Whether the byte that an instruction reads goes straight into a sum that a loop keeps. */
export function isSummed({ flow, forward }: Slicer, read: FlowNode): boolean {
  const straightOn = flow.survey.bodyOf([read], ({ instruction }) => instruction.form.flow !== 'next');
  const feeds = (source: FlowNode, sum: FlowNode): boolean =>
    forward.usesOf(source.address).some(({ node }) => node === sum);
  return [...straightOn].some((sum) => {
    const { form, data } = sum.instruction;
    return form.mnemonic === 'add' && data !== A && (sum === read || feeds(read, sum)) && feeds(sum, sum);
  });
}

/** The value that the byte just read is known not to have, on the way from a branch to `next`. */
function excludedBy(survey: Survey, branch: FlowNode, next: FlowNode): { byte: number; read: FlowNode } | undefined {
  const { mnemonic } = branch.instruction.form;
  const isTaken = branch.successors?.following !== next;
  if (mnemonic !== (isTaken ? 'jrnz' : 'jrz') || new Set(branch.successors?.all).size < 2) return undefined;
  const [, test, load] = [...survey.straightBefore(branch)] as (FlowNode | undefined)[];
  if (test?.instruction.form.mnemonic === 'ld') return { byte: 0, read: test };
  if (!test || load?.instruction.form.mnemonic !== 'ld') return undefined;
  const { form, data, immediate } = test.instruction;
  const byte = form.mnemonic === 'cpi' ? immediate : form.mnemonic === 'and' && data === A ? 0 : undefined;
  return byte === undefined ? undefined : { byte, read: load };
}

function terminatorOf(
  { flow: { survey }, forward }: Slicer,
  site: number,
  steps: readonly FlowNode[],
  reads: ReadonlySet<number>,
): Terminator | undefined {
  const [bytes, tests] = [new Set<number>(), new Set<FlowNode>()];
  const before = new Set(steps);
  for (const node of before) {
    if (survey.previous(node).length === 0 || survey.callersOf(node).length > 0) return undefined;
    for (const previous of survey.previous(node)) {
      const excluded = excludedBy(survey, previous, node);
      const runs = [previous, ...survey.from(survey.callees(previous))];
      if (excluded && reads.has(excluded.read.address)) {
        bytes.add(excluded.byte);
        tests.add(excluded.read);
      } else if (runs.some((one) => one.address === site || steps.includes(one))) return undefined;
      else before.add(previous);
    }
  }
  // A test of one copy of the pointer does not stop another.
  const isTested = ({ address }: FlowNode): boolean =>
    forward.usesOf(address).some(({ node, role }) => role === 'pointer' && tests.has(node));
  return bytes.size === 1 && steps.every(isTested) ? { byte: [...bytes][0], tests: [...tests] } : undefined;
}

/** Of the value that the instruction at `site` gives. */
export function movementOf(slicer: Slicer, site: number): Movement {
  const { flow, forward, carries } = slicer;
  const { survey } = flow;
  const uses = forward.usesOf(site);
  const [steps, sums, bounds, numbers]: FlowNode[][] = [[], [], [], []];
  const givesFlags = (node: FlowNode): boolean => isFlagUsed(survey, node, 'z') || isFlagUsed(survey, node, 'c');
  for (const node of flow.nodesAt(site))
    if (node.instruction.form.mnemonic === 'addi') (givesFlags(node) ? numbers : sums).push(node);
  for (const node of new Set(uses.filter(({ role }) => role === 'value').map((use) => use.node))) {
    const { form, data, immediate = 0 } = node.instruction;
    const isBound = immediate >= WINDOW_START - 1 && immediate <= WINDOW_END;
    const carry = carries.get(node.address);
    if (isCopy(slicer, node) || (carry && form.mnemonic !== 'inc')) continue;
    if (flow.isUnbounded(node)) numbers.push(node);
    else if (form.mnemonic === 'cpi' || (form.mnemonic === 'subi' && immediate >= LOWEST_BASE))
      (isBound ? bounds : numbers).push(node);
    else if (form.mnemonic === 'inc' || form.mnemonic === 'dec')
      (!carry && isFlagUsed(survey, node, 'z') ? numbers : steps).push(node);
    else if (form.mnemonic === 'addi' || form.mnemonic === 'subi') (givesFlags(node) ? numbers : steps).push(node);
    else (form.mnemonic === 'add' && data !== A && !givesFlags(node) ? sums : numbers).push(node);
  }
  const accesses = uses.filter(({ role }) => role !== 'value');
  const carried = steps.filter(({ address }) => carries.has(address)).length;
  const isByOne = steps.length > 0 && steps.every(({ instruction }) => instruction.form.mnemonic === 'inc');
  return {
    steps,
    descends: steps.some(
      ({ instruction: { form, immediate = 0 } }) => ['dec', 'subi'].includes(form.mnemonic) || immediate >= 0x80,
    ),
    sums,
    bounds,
    accesses,
    numberUse: numbers.at(0),
    carries: carried === 0 ? 'never' : carried === steps.length ? 'always' : 'sometimes',
    terminator:
      isByOne && bounds.length === 0
        ? terminatorOf(slicer, site, steps, new Set(accesses.map(({ node }) => node.address)))
        : undefined,
  };
}
