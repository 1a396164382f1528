import { type Code, FINE, type Findings, finish, type FlowNode, routinesOf, runAnalysis, Survey } from '../../analysis';
import { selectedPage } from '../../devices/peripherals/memory';
import { instructionAt, isBlankByte, isFiller } from '../../image/fetch';
import type { RomImage } from '../../image/rom-image';
import type { Instruction } from '../../isa/decode';
import {
  MAX_ROM_SIZE,
  PAGE_SIZE,
  pageOf,
  physicalAddress,
  PROGRAM_SPACE_SIZE,
  programAddress,
  STATIC_PAGE,
  VECTORS_START,
} from '../../isa/memory-map';
import type { Program } from '../../program/program';
import { hex } from '../../text/numbers';
import { type Slicer, slicerOf } from '../slicing/slicer';
import { type Losses, lossesOf } from './losses';

/** What following the control flow finds in an image. All addresses are physical. */
export interface TracedCode {
  readonly survey: Survey;
  readonly findings: Findings;
  readonly slicer: Slicer;
  /** In order of address. No two overlap. */
  readonly instructions: ReadonlyMap<number, Instruction>;
  /** Where the jump, call or branch at an address goes. Several where PRPR decides, and varies or is not known. */
  readonly targets: ReadonlyMap<number, readonly number[]>;
  /** 1 for each byte of an instruction. */
  readonly isCode: Uint8Array;
  /** Why some code that may run was not followed, if any was not. */
  readonly whyLost: string | undefined;
  /** The blank bytes that may be run through. */
  readonly slides: Losses['slides'];
}

/** Instructions that the vectors may not lead to. */
export interface OtherCode {
  /** The starts of routines. Each is analysed by itself. */
  readonly entries?: readonly number[];
  /** These are only followed. */
  readonly hints?: readonly number[];
}

const NOP_OPCODE = 0x04;
const SWITCHED_PAGES = Array.from({ length: MAX_ROM_SIZE / PAGE_SIZE }, (_, page) => page).filter(
  (page) => page !== STATIC_PAGE,
);
/** Each round finds the pages that the code of the round before selects. */
const MOST_ROUNDS = 8;

export const isInVectors = (address: number): boolean => address >= VECTORS_START && address < PROGRAM_SPACE_SIZE;

/** An instruction whose bytes are all programmed, and that is not fill. Only page 0 runs on into the next one. */
export function codeAt(image: RomImage, address: number): Instruction | undefined {
  const { bytes, written } = image;
  const isEmptySlot = isInVectors(address) && isBlankByte(bytes[address]) && bytes[address ^ 1] === bytes[address];
  const instruction = isEmptySlot || isFiller(image, address) ? undefined : instructionAt(image, address);
  const end = address + (instruction?.form.size ?? 0);
  return Math.max(STATIC_PAGE, pageOf(address)) >= pageOf(end - 1) && !written.subarray(address, end).includes(0)
    ? instruction
    : undefined;
}

function pagesWithCode(image: RomImage, address: number): number[] {
  const target = instructionAt(image, address)?.target ?? 0;
  return SWITCHED_PAGES.map((page) => physicalAddress(target, page)).filter((place) => codeAt(image, place));
}

/** `known` has the targets of jumps into pages. Any other is still certain if only one page has code there. */
export function imageCode(program: Program, known: ReadonlyMap<number, readonly number[]> = new Map()): Code {
  return {
    program,
    fetch: (address) => codeAt(program.image, address),
    intendedTarget(address) {
      const candidates = pagesWithCode(program.image, address);
      return known.get(address)?.at(0) ?? (candidates.length === 1 ? candidates[0] : undefined);
    },
    otherTargets: (address) => known.get(address) ?? [],
    isAnchor: () => false,
  };
}

/** By the values of PRPR in the analysis, or else by the constants that are written to it. */
function pagedTargets({ device }: Program, { flow, backward }: Slicer, { address, instruction }: FlowNode): number[] {
  const { findings } = flow;
  const nodes = findings.nodesAt(address).filter(({ facts }) => facts.page !== 'guessed');
  const found = nodes.flatMap((node) => findings.targetsOf(node));
  if (found.length > 0) return [...new Set(found)];
  const values = backward.originsAt(address, { selector: device.prpr }).map((one) => backward.constantAt(one.selector));
  if (!values.every((value) => value !== undefined)) return [];
  return [...new Set(values.map((value) => physicalAddress(instruction.target ?? 0, selectedPage(device, value))))];
}

function followPages(
  program: Program,
  first: Survey,
  findings: Findings,
  { entries = [], hints = [] }: OtherCode,
): { slicer: Slicer; known: Map<number, number[]> } {
  const known = new Map<number, number[]>();
  const starts = [...entries];
  for (let [round, survey] = [0, first]; ; round++) {
    const [slicer, before] = [slicerOf(survey, findings), known.size];
    for (const node of round < MOST_ROUNDS ? survey.nodes : []) {
      const isOpen = survey.graph.dependsOnPage(node) && !known.has(node.address);
      const targets = isOpen ? pagedTargets(program, slicer, node) : [];
      if (targets.length > 0) known.set(node.address, targets);
    }
    const unreached =
      round < MOST_ROUNDS ? hints.filter((address) => !survey.reaches(address) && codeAt(program.image, address)) : [];
    if (known.size === before && unreached.length === 0) return { slicer, known };
    if (known.size === before) starts.push(...unreached);
    survey = new Survey(imageCode(program, known), starts);
  }
}

function withoutOverlaps(image: RomImage, { nodes }: Survey): Pick<TracedCode, 'instructions' | 'isCode'> {
  const reached = new Map(nodes.map(({ address, instruction }) => [address, instruction]));
  for (let address = VECTORS_START + 1; address < PROGRAM_SPACE_SIZE; address += 2) {
    // The nop that pads a vector's reti never runs.
    const pads = image.bytes[address] === NOP_OPCODE && reached.get(address - 1)?.form.size === 1;
    const padding = pads ? codeAt(image, address) : undefined;
    if (padding) reached.set(address, padding);
  }
  const [instructions, isCode] = [new Map<number, Instruction>(), new Uint8Array(MAX_ROM_SIZE)];
  for (const [address, instruction] of [...reached].sort(([left], [right]) => left - right)) {
    if (isCode[address]) continue;
    instructions.set(address, instruction);
    isCode.fill(1, address, address + instruction.form.size);
  }
  return { instructions, isCode };
}

export function traceCode(program: Program, hertz: number, otherCode: OtherCode): TracedCode {
  const code = imageCode(program);
  const first = new Survey(code, otherCode.entries ?? []);
  const options = {
    hertz,
    effort: FINE,
    claims: [],
    rates: [],
    tests: [],
    hasHardwareWatchdog: false,
    labelAt: () => undefined,
  };
  const findings = finish(runAnalysis(code, routinesOf(first, String), options));
  const { slicer, known } = followPages(program, first, findings, otherCode);
  const { survey } = slicer.flow;
  const { instructions, isCode } = withoutOverlaps(program.image, survey);
  const targets = new Map<number, number[]>();
  for (const node of survey.nodes) {
    const { address } = node;
    const { form, target } = node.instruction;
    if (
      target === undefined ||
      !instructions.has(address) ||
      (form.size === 1 && target === programAddress(address) + 1)
    )
      continue;
    const places = survey.graph.dependsOnPage(node)
      ? (known.get(address) ?? pagesWithCode(program.image, address))
      : [survey.graph.seenFrom(address, target)];
    targets.set(
      address,
      places.filter((place) => program.image.written[place]),
    );
  }
  const lostAt = survey.nodes.find(
    (node) =>
      survey.graph.dependsOnPage(node) &&
      !known.has(node.address) &&
      pagesWithCode(program.image, node.address).length > 1,
  )?.address;
  const { slides, reason } = lossesOf(program.image, findings);
  const whyLost = lostAt === undefined ? reason : `the page for the instruction at ${hex(lostAt, 3)} is not known`;
  return { survey, findings, slicer, instructions, targets, isCode, whyLost, slides };
}
