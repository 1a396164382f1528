import { A, type FlowNode } from '../../analysis';
import { pointerOf } from '../../isa/form';
import { WINDOW_SIZE } from '../../isa/memory-map';
import { type DataFlow, isClearA } from './data-flow';

/** An unknown value plus a constant. Values with the same base differ by their offsets. A constant has no base. */
interface Value {
  readonly base: object | undefined;
  readonly offset: number;
}

const unknown = (): Value => ({ base: {}, offset: 0 });

/** Value numbering along one straight run of instructions. */
class Values {
  private readonly cells = new Map<number, Value>();

  constructor(private readonly flow: DataFlow) {}

  of(cell: number): Value {
    const value = this.cells.get(cell) ?? unknown();
    this.cells.set(cell, value);
    return value;
  }

  /** Forgets what a handler may change just before the instruction. */
  interrupt(node: FlowNode): void {
    const open = this.flow.handlersAt(node).reduce((all, { mask }) => all | mask, 0);
    for (const cell of this.cells.keys()) if (this.flow.findings.changersOf(cell) & open) this.cells.delete(cell);
  }

  execute(node: FlowNode): void {
    if (node.instruction.form.flow === 'call') return this.cells.clear();
    const result = this.flow.overwrites(node) ? this.resultOf(node) : undefined;
    for (const cell of this.flow.writtenBy(node)) this.cells.set(cell, result ?? unknown());
  }

  private resultOf(node: FlowNode): Value | undefined {
    const { form, immediate = 0 } = node.instruction;
    const { cells, isTracked } = this.flow.operandOf(node);
    const operand = isTracked && cells.length === 1 ? this.of(cells[0]) : unknown();
    const plus = ({ base, offset }: Value, step: number): Value => ({ base, offset: offset + step });
    const a = this.of(A);
    if (form.mnemonic === 'ldi' || isClearA(node.instruction)) return { base: undefined, offset: immediate };
    if (form.mnemonic === 'ld') return form.access === 'read' ? operand : a;
    if (form.mnemonic === 'inc' || form.mnemonic === 'dec') return plus(operand, form.mnemonic === 'inc' ? 1 : -1);
    if (form.mnemonic === 'addi' || form.mnemonic === 'subi')
      return plus(a, form.mnemonic === 'addi' ? immediate : -immediate);
    if (form.mnemonic !== 'add' || (a.base && operand.base)) return undefined;
    return a.base ? plus(a, operand.offset) : plus(operand, a.offset);
  }
}

/** How far in ROM the byte of the later load lies after that of the earlier, if both are in one straight run. */
export function loadDistance(flow: DataFlow, earlier: number, later: number): number | undefined {
  const values = new Values(flow);
  const places = new Map<number, readonly Value[]>();
  for (const node of [...flow.survey.straightBefore(flow.nodesAt(later)[0])].reverse()) {
    const pointer = pointerOf(node.instruction.form);
    values.interrupt(node);
    if (pointer !== undefined)
      places.set(node.address, [values.of(pointer), values.of(flow.findings.layout.device.drwr)]);
    values.execute(node);
  }
  const [first, second] = [places.get(earlier), places.get(later)];
  if (!first || !second || first.some(({ base }, part) => base !== second[part].base)) return undefined;
  const [bytes, windows] = first.map(({ offset }, part) => second[part].offset - offset);
  // Sums wrap at a byte, and two addresses in the window are less than half of that apart.
  return windows * WINDOW_SIZE + Int8Array.of(bytes)[0];
}
