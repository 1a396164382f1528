import type { Analysis } from '../analysis';
import { cellName } from '../cell-names';
import type { Findings } from '../findings';
import { isVisited, returns, type VisitedNode } from '../graph/graph';
import { Liveness } from '../results/liveness';
import { A, C, CPU_REGISTERS, Z } from '../values/layout';
import { mistakenConstants } from './constant-as-address';
import { placeAt, type Rule, warner } from './rule';

/** Each one takes a walk over the program. */
const MOST_CELLS = 24;

/** Whether some instruction can write the cell before any of these reads has run. */
function isWrittenFirst(
  { runs, accesses, interpreter }: Findings,
  cell: number,
  reads: readonly VisitedNode[],
): boolean {
  const reached = new Set<VisitedNode>();
  const returning = new Set<VisitedNode>();
  const toDo = [interpreter.reset].filter(isVisited);
  const markReturning = (last: VisitedNode): void => {
    const toMark = [last];
    for (let node = toMark.pop(); node; node = toMark.pop()) {
      if (returning.has(node) || !reached.has(node) || reads.includes(node)) continue;
      returning.add(node);
      toMark.push(
        ...runs
          .previous(node)
          .filter(
            (before) =>
              before.visits.callees.length === 0 || runs.callees(before).some((callee) => returning.has(callee)),
          ),
      );
      for (const call of runs.callersOf(node)) if (reached.has(call)) toDo.push(call);
    }
  };
  for (let node = toDo.pop(); node; node = toDo.pop()) {
    const isNew = !reached.has(node);
    const callees = runs.callees(node);
    if (!isNew && callees.length === 0) continue;
    reached.add(node);
    for (const { number, slot } of interpreter.handlers.values())
      if (node.visits.open & (1 << number) && isVisited(slot) && !reached.has(slot)) toDo.push(slot);
    if (reads.includes(node)) continue;
    const { writes, mayWrite } = accesses.of(node);
    if (writes.includes(cell) || mayWrite.includes(cell) || node.visits.loss) return true;
    if (isNew) toDo.push(...callees);
    const next = callees.length === 0 || callees.some((callee) => returning.has(callee)) ? runs.next(node) : [];
    toDo.push(...next.filter((other) => !reached.has(other)));
    if (returns(node) || next.some((other) => returning.has(other))) markReturning(node);
  }
  return false;
}

const isShift = ({ instruction: { form, data } }: VisitedNode): boolean =>
  form.mnemonic === 'rlc' || (form.mnemonic === 'add' && data === A);

/** A byte that is only counted up, and never loaded or compared, serves as a random number. */
function isFreeRunning({ runs, accesses }: Findings, cell: number): boolean {
  const users = runs.program.filter(({ visits }) => visits.cells.includes(cell));
  const masks = (node: VisitedNode): boolean =>
    node.instruction.bit !== undefined ||
    runs.next(node).every(({ instruction }) => instruction.form.mnemonic === 'andi');
  const testsZero = (node: VisitedNode): boolean => runs.next(node).some((next) => accesses.of(next).reads.includes(Z));
  const counts = (node: VisitedNode): boolean =>
    node.instruction.form.access === 'modify' && node.instruction.bit === undefined && !testsZero(node);
  return (
    users.some(counts) &&
    users.every((node) => counts(node) || (node.instruction.form.access === 'read' && masks(node)))
  );
}

/** SET and RES are right whatever the byte held, and so is saving a register, or an instruction that only takes time. */
function dependsOnValue(findings: Findings, node: VisitedNode, cell: number): boolean {
  const { runs, liveness, accesses } = findings;
  const { form, data } = node.instruction;
  if (form.mode === 'indirect' && cell !== A && !node.visits.cells.includes(cell)) return true;
  if (form.mnemonic === 'set' || form.mnemonic === 'res') return false;
  if (form.mnemonic === 'ld' && node.context !== 'main' && CPU_REGISTERS.includes(cell)) {
    const isStore = ({ instruction }: VisitedNode): boolean =>
      instruction.form.mnemonic === 'ld' && instruction.form.mode === 'direct' && instruction.form.access === 'write';
    if (isStore(node) || runs.next(node).every(isStore)) return false;
  }
  // A receiver shifts the old bits out.
  if (
    isShift(node) ||
    (form.mnemonic === 'ld' &&
      form.access === 'read' &&
      runs
        .next(node)
        .every((next) => isShift(next) || (next.instruction.bit !== undefined && runs.next(next).every(isShift))))
  )
    return false;
  if (form.flow === 'branch') return node.visits.next.length > 1;
  if (form.access === 'write') return true;
  const needed = liveness.afterWithCallers(node);
  const isNeeded = (index: number): boolean => (needed & liveness.maskOf(index)) !== 0;
  if (form.access !== 'modify') return accesses.of(node).writes.some(isNeeded);
  const isUsed = new Liveness(runs, (other) => {
    const { reads, writes } = accesses.of(other);
    const counts = other.instruction.data === data && other.instruction.form.access === 'modify';
    return { needs: Number(!counts && reads.includes(cell)), replaces: Number(!counts && writes.includes(cell)) };
  });
  return (
    isNeeded(Z) ||
    isNeeded(C) ||
    (node.context === 'handler'
      ? runs.program.some((other) => isUsed.before(other) !== 0)
      : isUsed.afterWithCallers(node) !== 0)
  );
}

/** RAM outlasts a reset by the watchdog, and a program can tell one by a mark that it left there. */
function looksForMark({ findings }: Analysis, read: VisitedNode, cell: number): boolean {
  const { runs, accesses, sets } = findings;
  const mark = runs.next(read).find(({ instruction }) => instruction.form.mnemonic === 'cpi')?.instruction.immediate;
  const stores = runs.program.filter((node) => accesses.storesInto(node, cell));
  return (
    mark !== undefined &&
    mark > 1 &&
    read.context === 'main' &&
    stores.length > 0 &&
    stores.every(({ visits }) => [mark, 0].includes(visits.result?.total(sets) ?? -1))
  );
}

/** A copy of a port that only SET and RES change sends its other bits to the pins as they came up. */
function portCopyRead({ runs, accesses, layout }: Findings, cell: number): VisitedNode | undefined {
  const writers = runs.program.filter(
    (node) => accesses.of(node).writes.includes(cell) || accesses.of(node).mayWrite.includes(cell),
  );
  const given = writers.reduce((bits, { instruction: { bit } }) => bits | (bit === undefined ? 0xff : 1 << bit), 0);
  const sendsOthers = ({ instruction: { data, form } }: VisitedNode): boolean =>
    form.mnemonic === 'ld' &&
    form.access === 'write' &&
    layout.device.ports.some(({ dr, pins }) => dr === data && pins & ~given);
  return runs.program.find(
    (node) =>
      node.instruction.form.mnemonic === 'ld' && node.instruction.data === cell && runs.next(node).some(sendsOthers),
  );
}

export const unwrittenRead: Rule = (analysis, report) => {
  const { findings } = analysis;
  const { runs, accesses } = findings;
  const candidates = runs.program.filter(({ visits }) => visits.readsUnwritten !== undefined);
  if (candidates.length === 0) return;
  const warn = warner(analysis, report, 'unwritten-read');
  const mistaken = new Set(mistakenConstants(analysis));
  for (const cell of [...new Set(candidates.map(({ visits }) => visits.readsUnwritten ?? 0))].slice(0, MOST_CELLS)) {
    const reads = candidates.filter(
      (node) => node.visits.readsUnwritten === cell && !mistaken.has(node) && dependsOnValue(findings, node, cell),
    );
    const copyRead = portCopyRead(findings, cell);
    if (copyRead)
      warn(
        copyRead.address,
        `Nothing sets all of ${cellName(analysis, cell, [copyRead])}, so its other bits go to the port with any value. Set it at reset.`,
      );
    const [first] = copyRead ? [] : reads;
    if (
      !first ||
      looksForMark(analysis, first, cell) ||
      isFreeRunning(findings, cell) ||
      isWrittenFirst(findings, cell, reads)
    )
      continue;
    const name = cellName(analysis, cell, [first]);
    const later = runs.program.find(
      (node) => node !== first && node.instruction.form.access === 'write' && accesses.storesInto(node, cell),
    );
    const definition = analysis.assembly.lookup(name)?.definition;
    const related = [
      ...placeAt(analysis, later?.address, `${name} is written here, but only later`),
      ...(definition ? [{ span: definition, message: `${name} is defined here` }] : []),
    ];
    warn(
      first.address,
      `${name} is read before anything has given it a value. After power-on it holds any. Set it at reset.`,
      { related },
    );
  }
};
