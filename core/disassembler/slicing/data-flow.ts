import { A, CPU_REGISTERS, type Findings, type FlowNode, returns, type Survey } from '../../analysis';
import type { Instruction } from '../../isa/decode';
import { WINDOW_END, WINDOW_START } from '../../isa/memory-map';
import { addTo } from '../multimap';

/** A pointer that can hold more addresses than this is taken to be unknown. */
const MOST_TARGETS = 64;

export const isInWindow = (address: number): boolean => address >= WINDOW_START && address < WINDOW_END;

/** The cells that an instruction's data operand may be: RAM, DRWR and PRPR, numbered as the analysis does. */
export interface OperandCells {
  readonly cells: readonly number[];
  /** False if it may also be something else, such as a port, ROM or EEPROM. */
  readonly isTracked: boolean;
}

export interface HandlerFlow {
  readonly slot: FlowNode;
  readonly mask: number;
}

export const isClearA = ({ form, data }: Instruction): boolean => form.mnemonic === 'sub' && data === A;

/** The slicers ask the same of an instruction on every path through it. */
function remembered<Answer>(answers: Map<number, Answer>, address: number, find: () => Answer): Answer {
  const answer = answers.get(address) ?? find();
  answers.set(address, answer);
  return answer;
}

/** What the slicers ask of the analysis: which cells an instruction touches, and where interrupts and returns lead. */
export class DataFlow {
  readonly handlers: readonly HandlerFlow[];
  private readonly byAddress = new Map<number, Set<FlowNode>>();
  private readonly operands = new Map<number, OperandCells>();
  private readonly unbounded = new Map<number, boolean>();
  private readonly entering = new Map<number, boolean>();
  private readonly clearing = new Map<number, boolean>();
  private readonly writes: (readonly number[] | undefined)[] = [];
  private readonly open: (number | undefined)[] = [];
  private readonly exits = new Map<FlowNode, FlowNode[]>();

  constructor(
    readonly survey: Survey,
    readonly findings: Findings,
    /** The addresses of the loads with no known bound whose pointers are only ever set to tables in ROM. */
    private readonly tableLoads: ReadonlySet<number>,
  ) {
    for (const node of survey.nodes) addTo(this.byAddress, node.address, node);
    // An interrupt whose vector holds only fill or NOPs runs on into the next one, which has a lower number.
    const maskOf = (number: number, slot: FlowNode): number => {
      const before = survey.vectors.find((one) => one.number === number + 1);
      const runsOn = before && (!before.slot || survey.bodyOf([before.slot]).has(slot));
      return (1 << number) | (runsOn ? maskOf(number + 1, slot) : 0);
    };
    this.handlers = survey.vectors.flatMap(({ slot, kind, number }) =>
      slot && kind === 'handler' ? [{ slot, mask: maskOf(number, slot) }] : [],
    );
  }

  /** One for each context. */
  nodesAt(address: number): FlowNode[] {
    return [...(this.byAddress.get(address) ?? [])];
  }

  /** One node for each instruction. */
  get instructions(): FlowNode[] {
    return [...this.byAddress.keys()].map((address) => this.nodesAt(address)[0]);
  }

  operandOf(node: FlowNode): OperandCells {
    return remembered(this.operands, node.address, () => this.findOperand(node));
  }

  /** Whether the analysis cannot tell where its pointer leads. */
  isUnbounded({ address, instruction: { data } }: FlowNode): boolean {
    const { findings } = this;
    return remembered(
      this.unbounded,
      address,
      () =>
        (data === undefined && findings.valuesAt(address, 'address').length > MOST_TARGETS) ||
        findings.nodesAt(address).some(({ facts }) => facts.isStray),
    );
  }

  /** Whether it stores 0 through a pointer, as a loop does that clears memory. */
  clears({ address, instruction: { form } }: FlowNode): boolean {
    return (
      form.mode === 'indirect' &&
      form.access === 'write' &&
      remembered(this.clearing, address, () => this.findings.valuesAt(address, 'result').join() === '0')
    );
  }

  /** Whether a step or a sum may turn a value from outside the ROM window into an address in it. */
  mayEnterWindow({ address, instruction: { form, immediate } }: FlowNode): boolean {
    const step =
      form.mnemonic === 'add' ? undefined : (immediate ?? 1) * (['dec', 'subi'].includes(form.mnemonic) ? -1 : 1);
    return remembered(this.entering, address, () => {
      const results = this.findings.valuesAt(address, 'result');
      return (
        (results.length === 0 && this.findings.gaps.length > 0) ||
        results.some((result) => isInWindow(result) && (step === undefined || !isInWindow(result - step)))
      );
    });
  }

  /** The cells that it may give a new value. */
  writtenBy(node: FlowNode): readonly number[] {
    return (this.writes[node.index] ??= this.findWrites(node));
  }

  /** Whether the old value of what it writes is certainly gone. */
  overwrites(node: FlowNode): boolean {
    const { cells, isTracked } = this.operandOf(node);
    return node.instruction.form.operands[0] === 'a' || (isTracked && cells.length === 1);
  }

  /** The handlers that may be entered just before the instruction. */
  handlersAt({ index, address }: FlowNode): HandlerFlow[] {
    const open = (this.open[index] ??= this.findings
      .nodesAt(address)
      .reduce((mask, { facts }) => mask | facts.mayFire, 0));
    return open === 0 ? [] : this.handlers.filter(({ mask }) => mask & open);
  }

  interruptedBy(handler: HandlerFlow): FlowNode[] {
    return this.survey.nodes.filter((node) => this.handlersAt(node).includes(handler));
  }

  returnsOf(entry: FlowNode): FlowNode[] {
    const exits = this.exits.get(entry) ?? [...this.survey.bodyOf([entry])].filter(returns);
    this.exits.set(entry, exits);
    return exits;
  }

  private findWrites(node: FlowNode): readonly number[] {
    const { form, data } = node.instruction;
    const onlyTests = form.mnemonic === 'cp' || form.mnemonic === 'cpi' || (form.mnemonic === 'and' && data === A);
    if (form.operands[0] === 'a') return onlyTests ? [] : [A];
    return form.access === 'write' || form.access === 'modify' ? this.operandOf(node).cells : [];
  }

  private findOperand(node: FlowNode): OperandCells {
    const { address } = node;
    const { form, data } = node.instruction;
    const { layout } = this.findings;
    const { drwr, prpr, banks } = layout.device;
    const isCell = (cell: number): boolean =>
      layout.isRam(cell) || (form.access === 'write' && (cell === drwr || cell === prpr));
    if (data !== undefined && isCell(data)) return { cells: [data], isTracked: true };
    const nodes = this.findings.nodesAt(address);
    const addresses = data === undefined ? this.findings.valuesAt(address, 'address') : [data];
    if (this.isUnbounded(node)) {
      const reached = new Set(this.tableLoads.has(address) ? [] : addresses);
      const cells = [...layout.ram, drwr].filter((cell) => isCell(cell) && reached.has(layout.addressOf(cell)));
      return { cells, isTracked: false };
    }
    // A walk with no close bound seems to run out of the window, into the CPU's registers. No table lies there.
    const isOverrun = (cell: number): boolean =>
      form.access === 'read' && addresses.includes(WINDOW_END - 1) && CPU_REGISTERS.includes(cell);
    const cells = [...new Set(nodes.flatMap(({ facts }) => facts.cells))].filter(
      (cell) => isCell(cell) && !isOverrun(cell),
    );
    const mayBeEeprom = banks.some(({ kind }) => kind === 'eeprom') && nodes.some(({ facts }) => facts.isVague);
    const isTracked = addresses.every((place) => isCell(place) || (layout.kinds[place] === 'bank' && !mayBeEeprom));
    return { cells, isTracked: isTracked && cells.length > 0 };
  }
}
