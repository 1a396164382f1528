import type { Analysis } from '../analysis';
import { cellName } from '../cell-names';
import { A, C, CPU_REGISTERS, type Findings, isReached, Liveness, type ReachedNode, returns, Z } from '../query';
import { mistakenConstants } from './constant-as-address';
import { placeAt, type Rule, warner } from './rule';

/** Whether some instruction can write the cell before any of these reads has run. */
function isWrittenFirst(
  { reachable, accesses, reset, handlers }: Findings,
  cell: number,
  reads: readonly ReachedNode[],
): boolean {
  const reached = new Set<ReachedNode>();
  const returning = new Set<ReachedNode>();
  const toDo = [reset].filter(isReached);
  const markReturning = (last: ReachedNode): void => {
    const toMark = [last];
    for (let node = toMark.pop(); node; node = toMark.pop()) {
      if (returning.has(node) || !reached.has(node) || reads.includes(node)) continue;
      returning.add(node);
      toMark.push(
        ...reachable
          .previous(node)
          .filter(
            (before) =>
              before.facts.callees.length === 0 || reachable.callees(before).some((callee) => returning.has(callee)),
          ),
      );
      for (const call of reachable.callersOf(node)) if (reached.has(call)) toDo.push(call);
    }
  };
  for (let node = toDo.pop(); node; node = toDo.pop()) {
    const isNew = !reached.has(node);
    const callees = reachable.callees(node);
    if (!isNew && callees.length === 0) continue;
    reached.add(node);
    for (const { number, slot } of handlers.values())
      if (node.facts.mayFire & (1 << number) && isReached(slot) && !reached.has(slot)) toDo.push(slot);
    if (reads.includes(node)) continue;
    const { writes, mayWrite } = accesses.of(node);
    if (writes.includes(cell) || mayWrite.includes(cell) || node.facts.loss) return true;
    if (isNew) toDo.push(...callees);
    const next = callees.length === 0 || callees.some((callee) => returning.has(callee)) ? reachable.next(node) : [];
    toDo.push(...next.filter((other) => !reached.has(other)));
    if (returns(node) || next.some((other) => returning.has(other))) markReturning(node);
  }
  return false;
}

const isShift = ({ instruction: { form, data } }: ReachedNode): boolean =>
  form.mnemonic === 'rlc' || (form.mnemonic === 'add' && data === A);

/** A byte that is only counted up, and never loaded or compared, serves as a random number. */
function isFreeRunning({ reachable, accesses }: Findings, cell: number): boolean {
  const users = reachable.program.filter(({ facts }) => facts.cells.includes(cell));
  const masks = (node: ReachedNode): boolean =>
    node.instruction.bit !== undefined ||
    reachable.next(node).every(({ instruction }) => instruction.form.mnemonic === 'andi');
  const testsZero = (node: ReachedNode): boolean =>
    reachable.next(node).some((next) => accesses.of(next).reads.includes(Z));
  const counts = (node: ReachedNode): boolean =>
    node.instruction.form.access === 'modify' && node.instruction.bit === undefined && !testsZero(node);
  return (
    users.some(counts) &&
    users.every((node) => counts(node) || (node.instruction.form.access === 'read' && masks(node)))
  );
}

/** SET and RES are right whatever the byte held, and so is saving a register, or an instruction that only takes time. */
function dependsOnValue(findings: Findings, node: ReachedNode, cell: number): boolean {
  const { reachable, liveness, accesses } = findings;
  const { form, data } = node.instruction;
  if (form.mode === 'indirect' && cell !== A && !node.facts.cells.includes(cell)) return true;
  if (form.mnemonic === 'set' || form.mnemonic === 'res') return false;
  if (form.mnemonic === 'ld' && node.context !== 'main' && CPU_REGISTERS.includes(cell)) {
    const isStore = ({ instruction }: ReachedNode): boolean =>
      instruction.form.mnemonic === 'ld' && instruction.form.mode === 'direct' && instruction.form.access === 'write';
    if (isStore(node) || reachable.next(node).every(isStore)) return false;
  }
  // A receiver shifts the old bits out.
  if (
    isShift(node) ||
    (form.mnemonic === 'ld' &&
      form.access === 'read' &&
      reachable
        .next(node)
        .every((next) => isShift(next) || (next.instruction.bit !== undefined && reachable.next(next).every(isShift))))
  )
    return false;
  if (form.flow === 'branch') return node.facts.next.length > 1;
  if (form.access === 'write') return true;
  const needed = liveness.afterWithCallers(node);
  const isNeeded = (index: number): boolean => (needed & liveness.maskOf(index)) !== 0;
  if (form.access !== 'modify') return accesses.of(node).writes.some(isNeeded);
  const isUsed = new Liveness(reachable, (other) => {
    const { reads, writes } = accesses.of(other);
    const counts = other.instruction.data === data && other.instruction.form.access === 'modify';
    return { needs: Number(!counts && reads.includes(cell)), replaces: Number(!counts && writes.includes(cell)) };
  });
  return (
    isNeeded(Z) ||
    isNeeded(C) ||
    (node.context === 'handler'
      ? reachable.program.some((other) => isUsed.before(other) !== 0)
      : isUsed.afterWithCallers(node) !== 0)
  );
}

/** RAM outlasts a reset by the watchdog, and a program can tell one by a mark that it left there. */
function looksForMark({ findings }: Analysis, read: ReachedNode, cell: number): boolean {
  const { reachable, accesses } = findings;
  const mark = reachable.next(read).find(({ instruction }) => instruction.form.mnemonic === 'cpi')
    ?.instruction.immediate;
  const stores = reachable.program.filter((node) => accesses.storesInto(node, cell));
  return (
    mark !== undefined &&
    mark > 1 &&
    read.context === 'main' &&
    stores.length > 0 &&
    accesses.valuesWritten(stores).every((value) => value === mark || value === 0)
  );
}

/** A copy of a port that only SET and RES change sends its other bits to the pins as they came up. */
function portCopyRead({ reachable, accesses, layout }: Findings, cell: number): ReachedNode | undefined {
  const writers = reachable.program.filter(
    (node) => accesses.of(node).writes.includes(cell) || accesses.of(node).mayWrite.includes(cell),
  );
  const given = writers.reduce((bits, { instruction: { bit } }) => bits | (bit === undefined ? 0xff : 1 << bit), 0);
  const sendsOthers = ({ instruction: { data, form } }: ReachedNode): boolean =>
    form.mnemonic === 'ld' &&
    form.access === 'write' &&
    layout.device.ports.some(({ dr, pins }) => dr === data && pins & ~given);
  return reachable.program.find(
    (node) =>
      node.instruction.form.mnemonic === 'ld' &&
      node.instruction.data === cell &&
      reachable.next(node).some(sendsOthers),
  );
}

export const unwrittenRead: Rule = (analysis, report) => {
  const { findings } = analysis;
  const { reachable, accesses } = findings;
  const candidates = reachable.program.filter(({ facts }) => facts.readsUnwritten !== undefined);
  if (candidates.length === 0) return;
  const warn = warner(analysis, report, 'unwritten-read');
  const mistaken = new Set(mistakenConstants(analysis));
  for (const cell of new Set(candidates.map(({ facts }) => facts.readsUnwritten ?? 0))) {
    const reads = candidates.filter(
      (node) => node.facts.readsUnwritten === cell && !mistaken.has(node) && dependsOnValue(findings, node, cell),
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
    const later = reachable.program.find(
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
