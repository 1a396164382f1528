import type { Findings, FlowNode } from '../../analysis';
import { MAX_ROM_SIZE, WINDOW_END, WINDOW_SIZE, WINDOW_START } from '../../isa/memory-map';
import { isInWindow } from '../slicing/data-flow';
import { physical, placesOf } from './rom-map';

const ALL_WINDOWS = placesOf({ start: 0, end: MAX_ROM_SIZE / WINDOW_SIZE });
const WHOLE_WINDOW = placesOf({ start: WINDOW_START, end: WINDOW_END });

/** What the analysis finds that one instruction may read of ROM. What it is not sure of counts as everything. */
export class Reach {
  private readonly selections: { addresses: readonly number[]; windows: readonly number[] }[];

  constructor(findings: Findings, { address, instruction: { data } }: FlowNode) {
    const nodes = findings.nodesAt(address);
    this.selections = nodes
      .flatMap((node) => findings.pointerUses(node))
      .filter(({ values }) => values.some(isInWindow))
      .map(({ values, selectors }) => ({
        addresses: values,
        // Before any write to DRWR, a read that may be of RAM cannot be meant for ROM.
        windows: selectors.flatMap((drwr) =>
          !drwr.isWritten && !values.every(isInWindow) ? [] : drwr.isWritten && drwr.isSure ? drwr.values : ALL_WINDOWS,
        ),
      }));
    if (nodes.length === 0 && findings.gaps.length > 0)
      this.selections.push({ addresses: data === undefined ? [0, ...WHOLE_WINDOW] : [data], windows: ALL_WINDOWS });
  }

  /** Physical, and in order. */
  all(): number[] {
    const windows = new Set(this.selections.flatMap((selection) => selection.windows));
    return ALL_WINDOWS.flatMap((window) => (windows.has(window) ? this.within(window) : []));
  }

  /** The same in one window. */
  within(window: number): number[] {
    const addresses = new Set(this.addressesUnder(window));
    return WHOLE_WINDOW.filter((address) => addresses.has(address)).map((address) => physical(window, address));
  }

  /** False if its pointer may also run out of the window, or no run is known to get there. */
  isBounded(window: number): boolean {
    const addresses = this.addressesUnder(window);
    return addresses.length > 0 && addresses.every(isInWindow);
  }

  private addressesUnder(window: number): number[] {
    return this.selections.flatMap(({ addresses, windows }) => (windows.includes(window) ? addresses : []));
  }
}
