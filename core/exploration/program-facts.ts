import { type Analysis, type FlowNode } from '../analysis';
import { dataKindAt } from '../devices/data-space';
import type { Device } from '../devices/device';
import { portGroup } from '../devices/signals';
import type { Instruction } from '../isa/decode';
import { REGISTER_ADDRESS } from '../isa/registers';

export interface CompareSite {
  readonly address: number;
  readonly isImmediate: boolean;
  /** The conditional branches straight after it. */
  readonly branches: readonly number[];
}

/** What the search takes from reading the program. It is plain data, and addresses of code are physical. */
export interface ProgramFacts {
  /** Those that a path from reset or a vector leads to. */
  readonly instructions: readonly number[];
  readonly calls: readonly number[];
  readonly compares: readonly CompareSite[];
  /** The bytes that it compares with. */
  readonly constants: readonly number[];
  /** Runs of letters and digits in its data. */
  readonly words: readonly string[];
  /** Data addresses whose value decides a branch. */
  readonly tested: readonly number[];
  /** Those that it counts up or down, or adds to. */
  readonly counters: readonly number[];
  /** Instructions that use a variable or a register which a handler uses too. */
  readonly sharing: readonly number[];
  /** Pins whose level it may read. */
  readonly polledPins: readonly number[];
  /** Where each routine starts, in order. */
  readonly routines: readonly number[];
  readonly rates: readonly { readonly interrupt: number; readonly seconds: number }[];
}

/** How many instructions may stand between a load and the branch that it decides. */
const LOOK_AHEAD = 3;
const LONGEST_WORD = 12;

const unique = <T>(values: Iterable<T>): T[] => [...new Set(values)];
const addressesOf = (nodes: Iterable<FlowNode>): number[] => unique(Array.from(nodes, ({ address }) => address));
const isCompare = ({ form }: Instruction): boolean => ['cp', 'cpi', 'sub', 'subi'].includes(form.mnemonic);
const isBranch = ({ form }: Instruction): boolean => form.flow === 'branch';

function isVariable(device: Device, address: number | undefined): address is number {
  if (address === undefined || Object.values(REGISTER_ADDRESS).includes(address)) return false;
  return ['ram', 'bank'].includes(dataKindAt(device, address));
}

/** The node, and the few that follow it in ROM. */
function following(node: FlowNode): FlowNode[] {
  const nodes = [node];
  for (let next = node.successors?.following; next && nodes.length <= LOOK_AHEAD; next = next.successors?.following)
    nodes.push(next);
  return nodes;
}

/** The instruction itself if it steps a variable, or the store that follows a sum. */
function countedBy(node: FlowNode): FlowNode[] {
  const { form, data } = node.instruction;
  if (!['inc', 'dec', 'add', 'addi', 'sub', 'subi'].includes(form.mnemonic)) return [];
  if (form.access === 'modify' && data !== REGISTER_ADDRESS.a) return [node];
  return following(node).filter(
    ({ instruction }) => instruction.form.mnemonic === 'ld' && instruction.form.access === 'write',
  );
}

function polledPins(device: Device, { form, data, bit }: Instruction): number[] {
  const port = device.ports.find(({ dr }) => dr === data);
  if (!port || form.access !== 'read') return [];
  return (bit === undefined ? [0, 1, 2, 3, 4, 5, 6, 7] : [bit]).map((index) => portGroup(port.name) * 8 + index);
}

function wordsOf({ assembly, program }: Analysis): string[] {
  const text = Array.from(program.image.bytes, (byte) => String.fromCharCode(byte));
  for (const { kind, address, size } of assembly.statements)
    if (kind === 'instruction') text.fill(' ', address, address + size);
  return unique(text.join('').match(/[A-Za-z0-9]{2,}/g) ?? []).filter(({ length }) => length <= LONGEST_WORD);
}

export function factsOf(analysis: Analysis): ProgramFacts {
  const { survey, program } = analysis;
  const { device } = program;
  const slots = survey.vectors.map(({ slot }) => slot);
  const nodes = [...survey.from([survey.reset, ...slots])];
  const where = (test: (instruction: Instruction) => boolean): FlowNode[] =>
    nodes.filter(({ instruction }) => test(instruction));
  const dataOf = (some: readonly FlowNode[]): number[] =>
    unique(some.flatMap(({ instruction }) => instruction.data ?? []));

  const handlers = survey.vectors.filter(({ kind }) => kind === 'handler').map(({ slot }) => slot);
  const ofHandlers = new Set(dataOf([...survey.from(handlers)]));
  for (const register of Object.values(REGISTER_ADDRESS)) ofHandlers.delete(register);
  const deciding = where(({ form }) => form.access !== 'write').filter((node) =>
    following(node).some(({ instruction }) => isBranch(instruction)),
  );
  const compares = new Map(where(isCompare).map((node) => [node.address, node]));
  return {
    instructions: addressesOf(nodes),
    calls: addressesOf(where(({ form }) => form.flow === 'call')),
    compares: Array.from(compares, ([address, node]) => ({
      address,
      isImmediate: node.instruction.immediate !== undefined,
      branches: addressesOf(following(node).filter(({ instruction }) => isBranch(instruction))),
    })),
    constants: unique([0, ...where(isCompare).flatMap(({ instruction }) => instruction.immediate ?? [])]),
    words: wordsOf(analysis),
    tested: dataOf(deciding).filter((address) => isVariable(device, address)),
    counters: dataOf(nodes.flatMap(countedBy)).filter((address) => isVariable(device, address)),
    sharing: addressesOf(where(({ data }) => data !== undefined && ofHandlers.has(data))),
    polledPins: unique(nodes.flatMap(({ instruction }) => polledPins(device, instruction))),
    routines: analysis.routines.map(({ address }) => address),
    rates: analysis.claimedRates.map(({ claim, interrupt }) => ({ interrupt, seconds: claim.seconds })),
  };
}
