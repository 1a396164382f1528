import type { Analysis } from '../analysis';
import { cellName } from '../cell-names';
import {
  A,
  C,
  type FlowNode,
  isNop,
  isOfProgram,
  isReached,
  type Loop,
  type LoopFigures,
  type ReachedNode,
  Z,
} from '../query';
import { placeAt, type Rule, warner } from './rule';

/** The cells that must change from turn to turn, if an exit's outcome is to. */
type Dependence = readonly number[];

class LoopCheck {
  private readonly body: readonly ReachedNode[];

  constructor(
    private readonly analysis: Analysis,
    private readonly loop: Loop,
  ) {
    this.body = analysis.findings.reachable.withCallees(loop.positions.keys());
  }

  /** Undefined if something may change it. */
  steadyTest(exit: ReachedNode): Dependence | undefined {
    const { reachable, accesses } = this.analysis.findings;
    const needed = new Set(accesses.of(exit).reads);

    if (!this.readsOnlyMemory(exit)) return undefined;
    for (let node = exit; node !== this.loop.head && reachable.previous(node).length === 1;) {
      [node] = reachable.previous(node);
      if (node.facts.callees.length > 0 || node === exit) break;
      const { reads, writes, mayWrite } = accesses.of(node);
      if (mayWrite.length > 0) break;
      if (!writes.some((cell) => needed.has(cell))) continue;
      if (!this.readsOnlyMemory(node) || writes.some((cell) => needed.has(cell) && this.isInterrupted(cell)))
        return undefined;
      for (const cell of writes) needed.delete(cell);
      for (const cell of reads) needed.add(cell);
    }
    return [...needed].some((cell) => this.mayChange(cell)) ? undefined : [...needed];
  }

  private readsOnlyMemory(node: ReachedNode): boolean {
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
    const writes = (node: ReachedNode): boolean =>
      (accesses.of(node).writes.includes(cell) && !(cell === A && node.instruction.form.mnemonic === 'andi')) ||
      accesses.of(node).mayWrite.includes(cell);
    return this.isInterrupted(cell) || this.body.some(writes);
  }

  private isInterrupted(cell: number): boolean {
    return this.body.some(({ facts }) => facts.mayFire & this.analysis.findings.changersOf(cell));
  }
}

/** A branch whose other way leads to nothing, or to code with a way in of its own, is only a short jump. */
function isMeantToLeave({ survey, findings, map }: Analysis, loop: Loop, exit: ReachedNode): boolean {
  const out = exit.successors?.all.find((next) => !loop.positions.has(next));
  if (!out || isNop(exit) || !survey.reaches(out.address)) return false;
  const isTaken = findings.reachable.next(exit).includes(out as ReachedNode);
  return (
    isTaken ||
    out !== exit.successors?.following ||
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
  return loop.head.context === 'main' && !isInner && !exit.successors?.targets.includes(loop.head);
}

/** Where both ways lead back to one line, the branch only chooses how much of a turn to do. */
function isChoice({ findings }: Analysis, loop: Loop, test: Dependence | undefined): boolean {
  const { reachable, accesses, layout, loops } = findings;
  const hasOuter = loops.some(({ copies }) =>
    copies.some((outer) => outer.head === loop.head && outer.positions.size > loop.positions.size),
  );
  const doesWork = (node: ReachedNode): boolean =>
    node.facts.callees.length > 0 ||
    (node.instruction.form.access !== 'read' &&
      accesses.addressesOf(node).some((address) => address !== layout.device.wdgr));
  return hasOuter && !test?.includes(C) && reachable.withCallees(loop.positions.keys()).some(doesWork);
}

function faultOf(
  analysis: Analysis,
  { copies, turns }: LoopFigures,
): { exit: ReachedNode; test: Dependence | undefined } | undefined {
  const faults = copies.map((loop) => {
    const exits = [...loop.exits].filter(isReached);
    const [exit] = exits.filter((candidate) => isMeantToLeave(analysis, loop, candidate));
    if (!exit || !isOfProgram(loop.head) || isMainLoop(analysis, loop, exit)) return undefined;
    const check = new LoopCheck(analysis, loop);
    const tests = exits.map((candidate) => check.steadyTest(candidate));
    const goesRound = analysis.findings.reachable.previous(loop.head).some((latch) => loop.positions.has(latch));
    const isNeverLeft = turns === undefined && goesRound;
    // What never runs, because no caller needs a second turn, may be just what changes the test.
    const isAllSeen = [...loop.positions.keys()].every(
      (node) => isReached(node) || node.instruction.form.flow === 'jump',
    );
    const isSteady =
      tests.every((test) => test !== undefined) && (goesRound || (isAllSeen && tests.every((test) => test?.length)));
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
    findings.vectors.some(({ kind, number }) => kind === 'handler' && !findings.handlers.has(number));
  const isLost = ({ facts }: ReachedNode): boolean => facts.loss !== undefined || facts.cut !== undefined;
  if (findings.reachable.program.some((node) => node.context === 'handler' && isLost(node)) || hasHiddenHandler) return;
  const warn = warner(analysis, report, 'endless-loop');
  for (const figures of findings.loops) {
    const fault = faultOf(analysis, figures);
    if (!fault || figures.copies.some(({ positions }) => findings.reachable.withCallees(positions.keys()).some(isLost)))
      continue;
    const { exit, test } = fault;
    const cells = test ?? [];
    const counts = findings.reachable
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
