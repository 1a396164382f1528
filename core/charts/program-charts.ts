import { type Analysis, callGraph, type FlowNode, isNop, Survey } from '../analysis';
import { tokensText } from '../assembler/parse/syntax';
import { macroCalls } from '../assembler/source-map';
import { interruptName } from '../devices/names';
import { describeInstruction } from '../disassembler/describe-instruction';
import { plural } from '../text/numbers';
import type { Chart, ChartArrow, ChartBox, ChartLine, ChartPlace } from './chart';

/** For an instruction from a macro, the line that calls it. */
function placeOf({ map, assembly }: Analysis, address: number): ChartPlace {
  const statement = map.statementAt(address);
  const { file, line } = (statement && (macroCalls(statement).at(-1)?.at ?? statement)) ?? {
    file: assembly.root,
    line: 0,
  };
  return { file, line };
}

function nameLine(analysis: Analysis, address: number): ChartLine {
  const { file, line } = analysis.map.labelAt(address)?.statement ?? placeOf(analysis, address);
  return { file, line, text: analysis.nameAt(address), isName: true };
}

function instructionLine(analysis: Analysis, { address }: FlowNode): ChartLine {
  const { map, program } = analysis;
  const syntax = map.statementAt(address)?.syntax;
  const text = syntax?.operation
    ? `${syntax.operation.text} ${syntax.operands.map(({ tokens }) => tokensText(tokens)).join(',')}`.trimEnd()
    : describeInstruction(program, program.image, address);
  return { ...placeOf(analysis, address), text, isName: false };
}

/** Who calls whom in the whole program. */
export function callChart(analysis: Analysis): Chart {
  const { routines, survey, assembly } = analysis;
  const boxes = routines.map(({ name, kind, address, interrupt = 0, bytes }): ChartBox => {
    const title = nameLine(analysis, address);
    const role = { reset: 'from reset', handler: interruptName(assembly.device, interrupt), test: 'test', routine: '' }[
      kind
    ];
    const details = [role, plural(bytes, 'byte')].filter(Boolean).map((text) => ({ ...title, text, isName: false }));
    return { kind: kind === 'routine' ? 'plain' : 'start', lines: [title, ...details], routine: name };
  });
  const arrows = callGraph(survey, routines).map(({ caller, callee, sites }): ChartArrow => ({
    from: routines.indexOf(caller),
    to: routines.indexOf(callee),
    kind: sites.some((site) => analysis.map.statementAt(site)?.form?.flow === 'call') ? 'plain' : 'jump',
  }));
  const focus = Math.max(
    0,
    routines.findIndex(({ kind }) => kind === 'reset'),
  );
  return { title: "The program's calls", boxes, arrows, focus };
}

/**
 * Splits a routine into basic blocks: runs of instructions that are entered only at the first and left only at the
 * last. The entry's block comes first.
 */
function blocksOf(
  entry: FlowNode,
  nextOf: (node: FlowNode) => readonly FlowNode[],
  startsBlock: (node: FlowNode) => boolean,
): FlowNode[][] {
  const [body, heads] = [new Set([entry]), new Set([entry])];
  for (const node of body)
    for (const next of nextOf(node)) {
      const { flow } = node.instruction.form;
      const endsBlock = flow === 'jump' || (flow === 'branch' && !isNop(node));
      if (endsBlock || body.has(next) || startsBlock(next)) heads.add(next);
      body.add(next);
    }
  const others = [...heads].slice(1).sort((left, right) => left.address - right.address);
  return [entry, ...others].map((head) => {
    const block = [head];
    for (let [next] = nextOf(head); next && !heads.has(next); [next] = nextOf(next)) block.push(next);
    return block;
  });
}

function routineChart(analysis: Analysis, survey: Survey, entry: FlowNode, focusAt: number): Chart {
  const starts = new Map(analysis.routines.map(({ address, name }) => [address, name]));
  const isAnother = ({ address }: FlowNode): boolean => address !== entry.address && starts.has(address);
  const nextOf = (node: FlowNode): readonly FlowNode[] => (isAnother(node) ? [] : survey.next(node));
  const blocks = blocksOf(entry, nextOf, (node) => isAnother(node) || analysis.map.labelAt(node.address) !== undefined);
  const indexOf = new Map(blocks.map(([head], index) => [head, index]));
  const boxes = blocks.map((block, index): ChartBox => {
    const [head] = block;
    const name = nameLine(analysis, head.address);
    if (isAnother(head)) return { kind: 'link', lines: [name], routine: name.text };
    const isNamed = index === 0 || analysis.map.labelAt(head.address) !== undefined;
    return {
      kind: index === 0 ? 'start' : nextOf(block[block.length - 1]).length === 0 ? 'end' : 'plain',
      lines: [...(isNamed ? [name] : []), ...block.map((node) => instructionLine(analysis, node))],
    };
  });
  const arrows = blocks.flatMap((block, from) => {
    const last = block[block.length - 1];
    return nextOf(last).map((next, _, all): ChartArrow => ({
      from,
      to: indexOf.get(next) ?? 0,
      kind: all.length < 2 ? 'plain' : next === last.successors?.following ? 'no' : 'yes',
    }));
  });
  const title = analysis.nameAt(entry.address);
  const focus = blocks.findIndex((block) => block.some(({ address }) => address === focusAt));
  return { title, routine: title, boxes, arrows, focus: Math.max(0, focus) };
}

/** The flow of the routine that holds an instruction. Code that nothing reaches is drawn from the label before it. */
export function chartAround(analysis: Analysis, address: number): Chart | undefined {
  const { survey, routines, map } = analysis;
  const starts = new Set(routines.map((routine) => routine.address));
  const nearestFirst = [
    ...routines.filter((one) => one.address <= address).reverse(),
    ...routines.filter((one) => one.address > address),
  ];
  const owner = nearestFirst.find(({ entry }) => {
    const isAnother = (node: FlowNode): boolean => node.address !== entry.address && starts.has(node.address);
    return [...survey.bodyOf([entry], isAnother)].some((node) => node.address === address && !isAnother(node));
  });
  if (owner) return routineChart(analysis, survey, owner.entry, address);
  if (survey.reaches(address)) return undefined;
  const label = analysis.assembly.symbols.findLast(
    (symbol) => symbol.address !== undefined && symbol.address <= address,
  );
  const start =
    label?.address !== undefined && !survey.reaches(label.address) && map.statementAt(label.address)?.form
      ? label.address
      : address;
  const apart = new Survey(survey.graph.code, [start]);
  return apart.tests.length > 0 ? routineChart(analysis, apart, apart.tests[0], address) : undefined;
}

/** The instruction on a line, or the one that a label or a comment there stands above. */
export function instructionNear({ map, assembly }: Analysis, { file, line }: ChartPlace): number | undefined {
  const [first] = map.statementsOnLine(file, line);
  if (!first) return undefined;
  const next = assembly.statements.slice(first.index).find(({ kind }) => kind !== 'blank' && kind !== 'macro-call');
  return next?.kind === 'instruction' ? next.address : undefined;
}
