import type { SymbolInfo } from '../../assembler/assembly';
import { WINDOW_SIZE } from '../../isa/memory-map';
import { hex } from '../../text/numbers';
import type { Analysis } from '../analysis';
import { labelIn } from '../operands';
import { FEW_VALUES, type Held, type ReachedNode } from '../query';
import { areDecidedTogether } from '../usage/guards';
import { anchorStatement, type Table, tableReads, windowOf } from '../usage/table-reads';
import { mistakenConstants } from './constant-as-address';
import { placeAt, type Rule, warner } from './rule';

class WindowCheck {
  readonly selections: readonly ReachedNode[];
  private lazyNamed: ReadonlySet<SymbolInfo | undefined> | undefined;

  constructor(private readonly analysis: Analysis) {
    const { reachable, accesses, layout } = analysis.findings;
    this.selections = reachable.program.filter((node) => accesses.storesInto(node, layout.device.drwr));
  }

  /** A window that DRWR shows on some path, though the table is not in it. */
  wrongWindow(read: ReachedNode, table: Table, drwr: Held): number | undefined {
    const { findings, assembly } = this.analysis;
    const windows = drwr.values;
    if (windows.length > FEW_VALUES) return undefined;
    // DRWR was aimed at the table and then stepped, as for a text that runs on.
    const aimedAt = labelIn(assembly, anchorStatement(this.analysis, drwr)?.syntax.operands.at(-1), '.w')?.address;
    if (aimedAt !== undefined && windowOf(aimedAt) === windowOf(table.start)) return undefined;
    const wrong = windows.filter(
      (window) =>
        (window < windowOf(table.start) || window > windowOf(Math.max(table.start, table.end - 1))) &&
        !this.hasTwin(table, window),
    );
    if (wrong.length === 0 || wrong.length === windows.length) return wrong.at(0);
    if (areDecidedTogether(findings, read, this.selections)) return undefined;
    // One wrong value among right ones is certain only if each is a constant. A handler's doing has its own warning.
    const isDisturbed = findings.changersOf(findings.layout.device.drwr) !== 0;
    const isConstant = (node: ReachedNode): boolean => findings.accesses.valuesOf(node, 'result').length === 1;
    return isDisturbed || !this.selections.every(isConstant) ? undefined : wrong.at(0);
  }

  selecting(window: number): ReachedNode | undefined {
    const values = (node: ReachedNode): readonly number[] => this.analysis.findings.accesses.valuesOf(node, 'result');
    const selecting = this.selections.filter((node) => values(node).includes(window));
    return selecting.find((node) => values(node).length === 1) ?? selecting.at(0);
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
    reads.filter(({ windows }) => windows.some((drwr) => drwr.isWritten)).map(({ node }) => node.address),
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
