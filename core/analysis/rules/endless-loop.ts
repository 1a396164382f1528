import type { Analysis } from '../analysis';
import { cellName } from '../cell-names';
import { type FlowNode, isVisited, type VisitedNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import { isNop } from '../graph/vectors';
import type { LoopFigures } from '../results/loop-figures';
import { isOfProgram } from '../results/runs';
import { A, C, Z } from '../values/layout';
import { placeAt, type Rule, warner } from './rule';

/** What an exit's outcome depends on. */
interface Dependence {
  /** The cells that must change from turn to turn, if the outcome is to. */
  readonly cells: readonly number[];
}

class LoopCheck {
  private readonly body: readonly VisitedNode[];

  constructor(
    private readonly analysis: Analysis,
    private readonly loop: Loop,
  ) {
    this.body = analysis.findings.runs.withCallees(loop.positions.keys());
  }

  /** Undefined if something may change it. */
  steadyTest(exit: VisitedNode): Dependence | undefined {
    const { runs, accesses } = this.analysis.findings;
    const needed = new Set(accesses.of(exit).reads);

    if (!this.readsOnlyMemory(exit)) return undefined;
    for (let node = exit; node !== this.loop.head && runs.previous(node).length === 1;) {
      [node] = runs.previous(node);
      if (node.visits.callees.length > 0 || node === exit) break;
      const { reads, writes, mayWrite } = accesses.of(node);
      if (mayWrite.length > 0) break;
      if (!writes.some((cell) => needed.has(cell))) continue;
      if (!this.readsOnlyMemory(node) || writes.some((cell) => needed.has(cell) && this.isInterrupted(cell)))
        return undefined;
      for (const cell of writes) needed.delete(cell);
      for (const cell of reads) needed.add(cell);
    }
    return [...needed].some((cell) => this.mayChange(cell)) ? undefined : { cells: [...needed] };
  }

  private readsOnlyMemory(node: VisitedNode): boolean {
    const { accesses, layout } = this.analysis.findings;
    const isMemory = (address: number): boolean =>
      layout.kinds[address] === 'ram' || layout.kinds[address] === 'window';
    return (
      node.instruction.form.access === 'write' ||
      (accesses.of(node).mayRead.length === 0 && accesses.addressesOf(node).every(isMemory))
    );
  }

  private mayChange(cell: number): boolean {
    const { accesses } = this.analysis.findings;
    // To mask a byte again changes nothing.
    const writes = (node: VisitedNode): boolean =>
      (accesses.of(node).writes.includes(cell) && !(cell === A && node.instruction.form.mnemonic === 'andi')) ||
      accesses.of(node).mayWrite.includes(cell);
    return this.isInterrupted(cell) || this.body.some(writes);
  }

  private isInterrupted(cell: number): boolean {
    const { changers } = this.analysis.findings.interpreter.parts.interrupts.effects;
    return this.body.some(({ visits }) => visits.open & changers[cell]);
  }
}

/** A branch whose other way leads to nothing, or to code with a way in of its own, is only a short jump. */
function isMeantToLeave({ survey, findings, map }: Analysis, loop: Loop, exit: VisitedNode): boolean {
  const out = exit.ways?.all.find((next) => !loop.positions.has(next));
  if (!out || isNop(exit) || !survey.reaches(out.address)) return false;
  const isTaken = findings.runs.next(exit).includes(out as VisitedNode);
  return (
    isTaken ||
    out !== exit.ways?.following ||
    map.labelAt(out.address) === undefined ||
    findings.nodesAt(out.address).every((node) => !isOfProgram(node))
  );
}

/** A main loop may have a way out for an error that never comes. */
function isMainLoop({ findings }: Analysis, loop: Loop, exit: FlowNode): boolean {
  const isInner = findings.loops.some(({ copies }) =>
    copies.some(
      (outer) => outer !== loop && outer.positions.size > loop.positions.size && outer.positions.has(loop.head),
    ),
  );
  return loop.head.context === 'main' && !isInner && !exit.ways?.targets.includes(loop.head);
}

/** Where both ways lead back to one line, the branch only chooses how much of a turn to do. */
function isChoice({ findings }: Analysis, loop: Loop, test: Dependence | undefined): boolean {
  const { runs, accesses, layout, loops } = findings;
  const hasOuter = loops.some(({ copies }) =>
    copies.some((outer) => outer.head === loop.head && outer.positions.size > loop.positions.size),
  );
  const doesWork = (node: VisitedNode): boolean =>
    node.visits.callees.length > 0 ||
    (node.instruction.form.access !== 'read' &&
      accesses.addressesOf(node).some((address) => address !== layout.device.wdgr));
  return hasOuter && !test?.cells.includes(C) && runs.withCallees(loop.positions.keys()).some(doesWork);
}

function faultOf(
  analysis: Analysis,
  { copies, turns }: LoopFigures,
): { exit: VisitedNode; test: Dependence | undefined } | undefined {
  const faults = copies.map((loop) => {
    const exits = [...loop.exits].filter(isVisited);
    const [exit] = exits.filter((candidate) => isMeantToLeave(analysis, loop, candidate));
    if (!exit || !isOfProgram(loop.head) || isMainLoop(analysis, loop, exit)) return undefined;
    const check = new LoopCheck(analysis, loop);
    const tests = exits.map((candidate) => check.steadyTest(candidate));
    const goesRound = analysis.findings.runs.previous(loop.head).some((latch) => loop.positions.has(latch));
    const isNeverLeft = turns === undefined && goesRound;
    const isSteady =
      tests.every((test) => test !== undefined) && (goesRound || tests.every((test) => test?.cells.length));
    const test = tests[exits.indexOf(exit)];
    return (isSteady || isNeverLeft) && !isChoice(analysis, loop, test) ? { exit, test } : undefined;
  });
  return faults.every((fault) => fault !== undefined) ? faults[0] : undefined;
}

export const endlessLoop: Rule = (analysis, report) => {
  const { findings } = analysis;
  // What was not followed might change anything. On a generic core, so might a handler that seems to be off.
  const hasHiddenHandler =
    findings.layout.device.generic &&
    findings.interpreter.vectors.some(
      ({ kind, number }) => kind === 'handler' && !findings.interpreter.handlers.has(number),
    );
  if (findings.runs.program.some(({ visits }) => visits.loss) || hasHiddenHandler) return;
  const warn = warner(analysis, report, 'endless-loop');
  for (const figures of findings.loops) {
    const fault = faultOf(analysis, figures);
    if (!fault) continue;
    const { exit, test } = fault;
    const cells = test?.cells ?? [];
    const counts = findings.runs
      .previous(exit)
      .find(({ instruction: { form } }) => form.access === 'modify' && form.z !== 'kept');
    const hint =
      counts && cells.includes(C) ? ` ${counts.instruction.form.mnemonic.toUpperCase()} changes only Z.` : '';
    const names = cells.map((cell) =>
      cell === Z || cell === C ? `the flag ${cellName(analysis, cell)}` : cellName(analysis, cell),
    );
    const message =
      names.length > 0
        ? `Nothing in this loop, and no handler, changes ${names.join(' or ')}. So the loop ends at once or never.${hint}`
        : 'This branch never leaves the loop: what it tests can never have the value that would end it.';
    warn(exit.address, message, { related: placeAt(analysis, figures.firstLine, 'the loop starts here') });
  }
};
