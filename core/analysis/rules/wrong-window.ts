import type { SymbolInfo } from '../../assembler/assembly';
import { WINDOW_SIZE } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import type { VisitedNode } from '../graph/graph';
import { labelIn } from '../operands';
import { areDecidedTogether } from '../results/guards';
import { anchorStatement, type Table, tableReads, windowOf } from '../results/table-reads';
import { isSingle, NONE } from '../values/byte-sets';
import { type Cell, meantValues, WRITTEN } from '../values/cell';
import { FEW_VALUES } from '../values/evidence';
import { mistakenConstants } from './constant-as-address';
import { placeAt, type Rule, warner } from './rule';

class WindowCheck {
  readonly selections: readonly VisitedNode[];
  private lazyNamed: ReadonlySet<SymbolInfo | undefined> | undefined;

  constructor(private readonly analysis: Analysis) {
    const { runs, accesses, layout } = analysis.findings;
    this.selections = runs.program.filter((node) => accesses.storesInto(node, layout.device.drwr));
  }

  /** A window that DRWR shows on some path, though the table is not in it. */
  wrongWindow(read: VisitedNode, table: Table, drwr: Cell): number | undefined {
    const { findings, assembly } = this.analysis;
    const values = meantValues(drwr);
    if (values === NONE || findings.sets.size(values) > FEW_VALUES) return undefined;
    // DRWR was aimed at the table and then stepped, as for a text that runs on.
    const aimedAt = labelIn(assembly, anchorStatement(this.analysis, drwr)?.syntax.operands.at(-1), '.w')?.address;
    if (aimedAt !== undefined && windowOf(aimedAt) === windowOf(table.start)) return undefined;
    const windows = findings.sets.members(values);
    const wrong = windows.filter(
      (window) =>
        (window < windowOf(table.start) || window > windowOf(Math.max(table.start, table.end - 1))) &&
        !this.hasTwin(table, window),
    );
    if (wrong.length === 0 || wrong.length === windows.length) return wrong.at(0);
    if (areDecidedTogether(findings, read, this.selections)) return undefined;
    // One wrong value among right ones is certain only if an LDI put it there. A handler's doing has its own warning.
    const isDisturbed = findings.interpreter.parts.interrupts.effects.changers[findings.layout.device.drwr] !== 0;
    return isDisturbed || !this.selections.every(({ instruction }) => instruction.immediate !== undefined)
      ? undefined
      : wrong.at(0);
  }

  selecting(window: number): VisitedNode | undefined {
    const { sets } = this.analysis.findings;
    const values = ({ visits }: VisitedNode): number => visits.result?.total(sets) ?? NONE;
    return (
      this.selections.find((node) => isSingle(values(node)) && values(node) === window) ??
      this.selections.find((node) => sets.has(values(node), window))
    );
  }

  /** Tables that lie alike in several windows, as for languages, are all reached by the `.d` of one. */
  private hasTwin({ start }: Table, window: number): boolean {
    const { map, assembly } = this.analysis;
    const place = window * WINDOW_SIZE + (start % WINDOW_SIZE);
    this.lazyNamed ??= new Set(
      assembly.statements.flatMap(({ syntax }) => syntax.operands.map((operand) => labelIn(assembly, operand, '.d'))),
    );
    return map.statementAt(place)?.kind === 'data' && !this.lazyNamed.has(map.labelAt(place));
  }
}

export const wrongWindow: Rule = (analysis, report) => {
  const reads = tableReads(analysis).filter(({ windows }) => windows.length > 0);
  const check = new WindowCheck(analysis);
  const warn = warner(analysis, report, 'wrong-window');
  for (const { address } of check.selections) {
    const name = labelIn(analysis.assembly, analysis.map.statementAt(address)?.syntax.operands.at(-1), '.d')?.name;
    if (name)
      warn(address, `DRWR takes the window of a table, which is ${name}.w. ${name}.d is its place in that window.`);
  }
  const mistaken = new Set(mistakenConstants(analysis));
  const everSet = new Set(
    reads.filter(({ windows }) => windows.some((drwr) => drwr & WRITTEN)).map(({ node }) => node.address),
  );
  for (const { node, table, naming, windows } of reads) {
    const name = table?.label.name;
    const named =
      naming?.address === node.address ? [] : placeAt(analysis, table && naming?.address, `${name} is named here`);
    if (!everSet.has(node.address) && !mistaken.has(node)) {
      const mend = name ? `Write ldi drwr,${name}.w first.` : 'Write DRWR first.';
      warn(node.address, `This reads ${name ?? 'the ROM window'}, but nothing has set DRWR. ${mend}`, {
        related: [...named, ...placeAt(analysis, table?.start, `${name} is here`)],
      });
    }
    const wrong =
      table && windows.map((drwr) => check.wrongWindow(node, table, drwr)).find((window) => window !== undefined);
    if (!table || wrong === undefined) continue;
    const message = `This reads ${name}, which is in window ${hex(windowOf(table.start))}, while DRWR shows window ${hex(wrong)}. Write ldi drwr,${name}.w first.`;
    warn(node.address, message, {
      related: [
        ...named,
        ...placeAt(analysis, check.selecting(wrong)?.address, `window ${hex(wrong)} is selected here`),
      ],
    });
  }
};
