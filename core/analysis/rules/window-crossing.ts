import { WINDOW_END, WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import { hex, plural } from '../../text/numbers';
import type { Analysis } from '../analysis';
import { dataOperand, labelIn } from '../operands';
import type { ReachedNode } from '../query';
import { type Table, tableAt, tableReads } from '../usage/table-reads';
import { placeAt, type Rule, warner } from './rule';

/** The data address just past the table, if the window had no end. */
const endInWindow = ({ start, end }: Table): number => WINDOW_START + (start % WINDOW_SIZE) + end - start;

/** The reads that reach a part of their table which lies past the window's end. */
export function crossingReads(analysis: Analysis): { node: ReachedNode; table: Table }[] {
  const { findings, assembly, map } = analysis;
  const direct = findings.reachable.program.flatMap((node) => {
    const { data = 0 } = node.instruction;
    const label = data >= WINDOW_END ? labelIn(assembly, dataOperand(map.statementAt(node.address)), '.d') : undefined;
    return label ? [{ node, table: tableAt(map, label) }] : [];
  });
  const indirect = tableReads(analysis).flatMap(({ node, table, addresses }) => {
    if (!table || node.instruction.data !== undefined) return [];
    const past = addresses.filter((address) => address >= WINDOW_END);
    // A walk may go on from one label's data into the next.
    const isData = (address: number): boolean =>
      assembly.image.written[table.start - (table.start % WINDOW_SIZE) + address - WINDOW_START] === 1;
    const crosses =
      addresses.length === 1 && addresses[0] === WINDOW_END && isData(WINDOW_END) && endInWindow(table) >= WINDOW_END;
    return crosses || past.some((address) => address < endInWindow(table)) ? [{ node, table }] : [];
  });
  return [...direct, ...indirect];
}

export const windowCrossing: Rule = (analysis, report) => {
  const warn = warner(analysis, report, 'window-crossing');
  for (const { node, table } of crossingReads(analysis)) {
    const { name } = table.label;
    const visible = WINDOW_SIZE - (table.start % WINDOW_SIZE);
    const mend =
      table.end - table.start <= WINDOW_SIZE ? 'Move it to the start of a window.' : 'Step DRWR, and go on at 40h.';
    const message = `Only ${plural(visible, 'byte')} of ${name} ${visible === 1 ? 'lies' : 'lie'} in its window. Past that, this reads RAM from ${hex(WINDOW_END)} on. ${mend}`;
    warn(node.address, message, {
      related: placeAt(analysis, table.start, `${name} starts here, at ${hex(table.start, 3)}`),
    });
  }
};
