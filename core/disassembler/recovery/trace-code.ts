import { study } from '../analysis/findings';
import { finish } from '../analysis/budget';
import type { Code } from '../analysis/graph/code';
import { Survey } from '../analysis/graph/survey';
import { likelyTarget, startOf } from '../analysis/graph/vectors';
import { DEFAULT_CLOCK_HZ } from '../text/quantities';
import { type Program } from '../program/program';
import { instructionAt, isBlank, isPaged } from '../image/fetch';
import type { RomImage } from '../image/rom-image';
import type { Instruction } from '../isa/decode';
import {
  INTERRUPT_VECTORS,
  PAGE_SIZE,
  pageOf,
  PROGRAM_SPACE_SIZE,
  programAddress,
  VECTORS_START,
} from '../isa/memory-map';
import { hexDigits } from '../text/numbers';

/** What following the control flow finds in an image. All addresses are physical. */
export interface TracedCode {
  /** By address. No two overlap. */
  readonly instructions: ReadonlyMap<number, Instruction>;
  /** Where the jump, call or branch at an address goes, when the page is certain. */
  readonly targets: ReadonlyMap<number, number>;
  readonly labels: ReadonlyMap<number, string>;
}

const NOP_OPCODE = 0x04;

/** An instruction whose bytes are all programmed and in one page, and that is not filler. */
function codeAt(image: RomImage, address: number): Instruction | undefined {
  const isFiller =
    isBlank(image, address) || [0, 1, 2, 3, 4, 5].every((offset) => image.bytes[address + offset] === 0xff);
  const instruction = isFiller ? undefined : instructionAt(image, address);
  if (!instruction) return undefined;
  const last = address + instruction.form.size - 1;
  return pageOf(last) === pageOf(address) &&
    image.written[address + 1 > last ? last : address + 1] &&
    image.written[last]
    ? instruction
    : undefined;
}

/** Where PRPR is not known, a target is still certain if only one page has code there. */
function onlyCandidate(image: RomImage, address: number): number | undefined {
  const target = instructionAt(image, address)?.target ?? 0;
  const pages = [0, 2, 3, 4, 5, 6, 7, 8, 9]
    .map((page) => page * PAGE_SIZE + target)
    .filter((candidate) => codeAt(image, candidate));
  return pages.length === 1 ? pages[0] : undefined;
}

/** In a paged program, only the values of PRPR tell where a jump from the static page goes. */
function codeOf(program: Program): Code {
  const { image } = program;
  const plain: Code = {
    program,
    fetch: (address) => codeAt(image, address),
    intendedTarget: (address) => onlyCandidate(image, address),
    isAnchor: () => false,
  };
  if (!isPaged(image)) return plain;
  const options = { hertz: DEFAULT_CLOCK_HZ, claims: [], tests: [], hasHardwareWatchdog: false };
  const findings = finish(study(plain, [], options));
  const intendedTarget = (address: number): number | undefined => {
    const [target, other] = new Set(findings.nodesAt(address).flatMap((node) => findings.runs.targetsOf(node)));
    return other === undefined ? (target ?? plain.intendedTarget(address)) : undefined;
  };
  return { ...plain, intendedTarget };
}

export function traceCode(program: Program): TracedCode {
  const { image } = program;
  const { graph, next, reset, vectors } = new Survey(codeOf(program), []);
  const nodes = [...next.keys()];
  const reached = new Map(nodes.map(({ address, instruction }) => [address, instruction]));
  for (let address = VECTORS_START; address < PROGRAM_SPACE_SIZE; address++) {
    // The nop that pads a vector's reti never runs.
    const padding =
      image.bytes[address] === NOP_OPCODE && reached.get(address - 1)?.form.size === 1
        ? codeAt(image, address)
        : undefined;
    if (padding) reached.set(address, padding);
  }

  const instructions = new Map<number, Instruction>();
  let end = 0;
  for (const [address, instruction] of [...reached].sort(([left], [right]) => left - right)) {
    if (address < end) continue;
    instructions.set(address, instruction);
    end = address + instruction.form.size;
  }

  const targets = new Map<number, number>();
  const labels = new Map<number, string>();
  for (const node of nodes) {
    const { address, instruction } = node;
    const target = likelyTarget(graph, node)?.address;
    if (
      target === undefined ||
      !reached.has(target) ||
      !instructions.has(address) ||
      (instruction.form.size === 1 && target === address + 1)
    )
      continue;
    // With PRPR = 1, the static page is also seen at 000h, where none of its labels is.
    if (programAddress(target) !== instruction.target) continue;
    targets.set(address, target);
    const start = [target, target - 1, target - 2].find((candidate) => instructions.has(candidate));
    if (start === undefined || labels.get(start)?.startsWith('sub')) continue;
    labels.set(start, `${instruction.form.flow === 'call' ? 'sub' : 'loc'}_${hexDigits(start, 3)}`);
  }
  const name = (address: number, label: string): void => {
    if (instructions.has(address) && !INTERRUPT_VECTORS.includes(address)) labels.set(address, label);
  };
  for (const { start, number, kind } of vectors)
    if (start && kind === 'handler') name(start.address, number === 0 ? 'nmi' : `int${number}`);
  if (reset) name(startOf(graph, reset).address, 'reset');
  return { instructions, targets, labels };
}

/** `loc_120`, or `loc_120+1` for a jump into the middle of an instruction. */
export function targetLabel({ targets, labels, instructions }: TracedCode, address: number): string | undefined {
  const target = targets.get(address);
  const offset = target === undefined ? undefined : [0, 1, 2].find((back) => instructions.has(target - back));
  const label = target === undefined || offset === undefined ? undefined : labels.get(target - offset);
  return label && offset ? `${label}+${offset}` : label;
}
