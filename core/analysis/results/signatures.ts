import { finish, OutOfBudget } from '../budget';
import type { VisitedNode } from '../graph/graph';

import { Interpreter } from '../interpreter/interpret';
import { unknownState } from '../interpreter/start-states';
import { type Cell, entryCell, entryValueOf, originOf, valuesOf, withOrigin } from '../values/cell';
import { A, C, CPU_REGISTERS, MODE, Mode, Z } from '../values/layout';
import type { Accesses } from './accesses';
import { CellLiveness, MOST_TRACKED } from './liveness';
import type { Runs } from './runs';

/** What a routine takes and changes, as cells. */
export interface Signature {
  readonly inputs: readonly number[];
  readonly changes: readonly number[];
  /** It stores through a pointer that may be anywhere. */
  readonly changesAnything: boolean;
  readonly changesEeprom: boolean;
  /** Its instructions and those of its callees. */
  readonly body: readonly VisitedNode[];
}

export class Signatures {
  private lazyLiveness: readonly { cells: readonly number[]; liveness: CellLiveness }[] | undefined;
  private apart: Interpreter | undefined;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly runs: Runs,
    private readonly accesses: Accesses,
  ) {}

  /** `entries` are one instruction in several contexts. A handler has flags of its own. */
  of(entries: readonly VisitedNode[], isHandler: boolean): Signature {
    const body = [...this.runs.from(entries)];
    const written = body.flatMap((node) => {
      const { writes, mayWrite } = this.accesses.of(node);
      return node.visits.isStray ? writes : [...writes, ...mayWrite];
    });
    const needed = this.liveness().flatMap(({ cells, liveness }) =>
      cells.filter((index) => entries.some((entry) => liveness.before(entry) & liveness.maskOf(index))),
    );
    const mayBeSaved = needed.some((index) => CPU_REGISTERS.includes(index) && written.includes(index));
    const { kept, consumed } = mayBeSaved ? this.saved(entries[0].address) : { kept: [], consumed: new Set<number>() };
    const isShown = (index: number): boolean => !isHandler || (index !== Z && index !== C);
    return {
      inputs: inOrder(
        needed.filter(
          (index) => isShown(index) && (!kept.includes(index) || consumed.has(index) || !written.includes(index)),
        ),
      ),
      changes: inOrder(written.filter((index) => isShown(index) && !kept.includes(index))),
      changesAnything: body.some(({ visits }) => visits.isStray),
      changesEeprom: body.some((node) => this.storesInEeprom(node)),
      body,
    };
  }

  private storesInEeprom({ instruction, visits }: VisitedNode): boolean {
    const { sets, layout } = this.interpreter.parts;
    const selectsEeprom = (drbr: Cell): boolean =>
      layout.device.banks.some(({ kind, select }) => kind === 'eeprom' && sets.has(valuesOf(drbr), select));
    const inBanks = [...(visits.selections ?? [])].filter(
      ([pointer]) => layout.kinds[sets.highest(valuesOf(pointer))] === 'bank',
    );
    return instruction.form.access !== 'read' && inBanks.some(([, selected]) => [...selected].some(selectsEeprom));
  }

  /** A peripheral's register is no input, but the window and the bank are. */
  private liveness(): readonly { cells: readonly number[]; liveness: CellLiveness }[] {
    if (this.lazyLiveness) return this.lazyLiveness;
    const { layout } = this.interpreter.parts;
    const read = this.runs.nodes.flatMap((node) => [
      ...this.accesses.of(node).reads,
      ...this.accesses.of(node).mayRead,
    ]);
    const others = [Z, C, layout.device.drwr, layout.device.drbr];
    const all = [...new Set(read)].filter((index) => layout.isRam(index) || others.includes(index));
    return (this.lazyLiveness = Array.from({ length: Math.ceil(all.length / MOST_TRACKED) }, (_, chunk) => {
      const cells = all.slice(chunk * MOST_TRACKED, (chunk + 1) * MOST_TRACKED);
      return { cells, liveness: new CellLiveness(this.runs, this.accesses, cells, 'possible') };
    }));
  }

  /** Runs the routine by itself, to see which registers it puts back, and which of those it uses as well. */
  private saved(address: number): { kept: readonly number[]; consumed: ReadonlySet<number> } {
    const { graph, walker, parts } = (this.apart ??= new Interpreter(
      this.interpreter.graph.code,
      this.interpreter.options,
    ));
    const entry = graph.nodeAt(address, 'dormant');
    const state = unknownState(parts.layout, Mode.Alone);
    state.cells.forEach(
      (cell, index) => index !== MODE && (state.cells[index] = withOrigin(cell, entryValueOf(index))),
    );
    parts.store.consumed.clear();
    parts.summaries.clear();
    try {
      const after = entry && finish(walker.start(entry, state)).after;
      const kept = CPU_REGISTERS.filter((index) => after && entryCell(originOf(after.cells[index])) === index);
      return { kept, consumed: new Set(parts.store.consumed) };
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw error;
      return { kept: [], consumed: new Set() };
    }
  }
}

/** A first, and then by address. */
function inOrder(cells: readonly number[]): number[] {
  const rank = (index: number): number => (index === A ? -1 : index === Z || index === C ? 1000 + index : index);
  return [...new Set(cells)].sort((left, right) => rank(left) - rank(right));
}
