import { takenAt } from '../../isa/form';
import { A, type Findings, type FlowNode, Liveness, type ReachedNode } from '../query';

const LONGEST_ARM = 12;

/** The variables that are tested just before an instruction, on the only way to it. */
function guardsOf({ reachable, accesses, layout }: Findings, start: ReachedNode): number[] {
  const cells: number[] = [];
  let isTested = false;
  for (const node of [...reachable.straightBefore(start)].slice(1, LONGEST_ARM + 1)) {
    isTested ||= node.instruction.form.flow === 'branch';
    if (isTested) cells.push(...accesses.of(node).reads.filter((cell) => cell !== A && layout.isRam(cell)));
  }
  return cells;
}

/** Whether one variable decides both if `use` runs and which of `choices` has run. Not every mix of them is a path then. */
export function areDecidedTogether(findings: Findings, use: ReachedNode, choices: readonly ReachedNode[]): boolean {
  const guards = guardsOf(findings, use);
  return (
    guards.length > 0 && choices.some((choice) => guardsOf(findings, choice).some((cell) => guards.includes(cell)))
  );
}

/** A test of a variable that lets a handler go on only for some values. */
interface Lock {
  readonly cell: number;
  readonly bit: number | undefined;
  readonly isOpen: (value: number) => boolean;
  /** What the handler runs only while it is open. */
  readonly behind: (node: ReachedNode) => boolean;
}

function locksIn({ reachable, layout }: Findings, slot: FlowNode): Lock[] {
  return [...reachable.from([slot])].flatMap((test) => {
    const { form, data, bit } = test.instruction;
    const [load, other] = reachable.previous(test);
    const isOfLoad =
      ['jrz', 'jrnz'].includes(form.mnemonic) &&
      !other &&
      load?.instruction.form.mnemonic === 'ld' &&
      load.instruction.form.access === 'read';
    const cell = isOfLoad ? load.instruction.data : data;
    if (form.flow !== 'branch' || cell === undefined || cell === A || !layout.isRam(cell)) return [];
    const levelOf = (value: number): number => (bit === undefined ? Number(value === 0) : (value >> bit) & 1);
    return reachable.next(test).map((way) => {
      const level = way === test.successors?.following ? takenAt(form) ^ 1 : takenAt(form);
      const outside = reachable.from(
        [slot, ...reachable.next(test).filter((next) => next !== way)],
        (node) => node === test,
      );
      return {
        cell,
        bit,
        isOpen: (value: number) => levelOf(value) === level,
        behind: (node: ReachedNode) => !outside.has(node),
      };
    });
  });
}

/** Whether a lock keeps a handler from all these `writes` of its own, wherever the program is at one of the `victims`. */
export function isLockedOut(
  findings: Findings,
  slot: FlowNode,
  writes: readonly ReachedNode[],
  victims: ReadonlySet<ReachedNode>,
): boolean {
  const { reachable, accesses, reset } = findings;
  const own = reachable.from([slot]);
  return locksIn(findings, slot).some(({ cell, bit, isOpen, behind }) => {
    if (!writes.every(behind)) return false;
    const stores = reachable.program.filter((node) => {
      const { writes: sure, mayWrite } = accesses.of(node);
      const isOtherBit = bit !== undefined && (node.instruction.bit ?? bit) !== bit;
      return !isOtherBit && (sure.includes(cell) || mayWrite.includes(cell)) && !(own.has(node) && behind(node));
    });
    const opening = stores.filter((node) => accesses.valuesOf(node, 'result').some(isOpen));
    const closes = (node: ReachedNode): boolean =>
      stores.includes(node) && !opening.includes(node) && !node.facts.isVague;
    const exposed = new Liveness(reachable, (node) => ({
      needs: Number(victims.has(node)),
      replaces: Number(closes(node)),
    }));
    return (
      !(reset && exposed.before(reset)) &&
      opening.every((node) => node.context !== 'handler' && !exposed.afterWithCallers(node))
    );
  });
}
