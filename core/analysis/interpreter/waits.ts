import type { HardwareEvent } from '../../devices/device';
import { takenAt } from '../../isa/form';
import type { ByteSets } from '../domain/byte-sets';
import type { Layout } from '../domain/layout';
import type { State } from '../domain/state';
import type { FlowNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import { cyclesCovering } from '../timing';
import type { Enables } from './enables';
import type { Store } from './store';

/** How long the hardware keeps a program waiting. */
export class Waits {
  /** The events whose times have gone into a bound. */
  readonly reliedOn = new Set<HardwareEvent>();
  /** The loops that wait for the UART's handler, with the cycles after which each is in its last turn. */
  forTransmitter: ReadonlyMap<Loop, number> = new Map();

  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly enables: Enables,
    private readonly layout: Layout,
    private readonly hertz: number,
  ) {}

  /** The most cycles until the event's flag shows, if nothing writes to its registers. */
  longest(state: State, event: HardwareEvent): number {
    const { sets, store, layout } = this;
    if (event.job && store.values(state, layout.dueOf(event)) !== 1) return Infinity;
    const held = (register: number): readonly number[] => sets.members(store.values(state, register));
    return cyclesCovering(event.longestWait?.(held, this.hertz) ?? Infinity);
  }

  relyOn(event: HardwareEvent, cycles: number): number {
    this.reliedOn.add(event);
    return cycles;
  }

  /** The least cycles of a loop that only polls the flag of something that was just started. */
  shortestPoll({ recent, mayFire }: State, { exits, positions }: Loop): number {
    if (!recent?.event || recent.mayBeInterrupted || mayFire !== 0 || exits.size !== 1) return 0;
    const [{ instruction, successors }] = exits;
    const { form, data, bit = 0 } = instruction;
    const whenClear = takenAt(form) === 0 ? successors?.targets.at(0) : successors?.following;
    const onlyWaits = ({ instruction: other }: FlowNode): boolean =>
      other.form.flow !== 'call' &&
      other.form.flow !== 'sleep' &&
      (other.form.access === 'none' || other.form.access === 'read' || other.data === this.layout.device.wdgr);
    const pollsFlag =
      data === recent.register && 1 << bit === recent.event.flag && whenClear !== undefined && positions.has(whenClear);
    return pollsFlag && [...positions.keys()].every(onlyWaits) ? recent.event.earliest - recent.age : 0;
  }

  /** The most is Infinity unless some source is certain to end a WAIT. */
  sleep(state: State): { least: number; most: number } {
    const { recent, mayFire } = state;
    if (!this.enables.isSurelyLetIn(state)) return { least: 0, most: Infinity };
    const isAlone = (mayFire & (mayFire - 1)) === 0;
    if (recent?.event?.isOnlySource && isAlone && recent.age < recent.event.earliest)
      return { least: recent.event.earliest - recent.age, most: recent.event.latest };
    let most = Infinity;
    for (const source of this.enables.sources) {
      const { event } = source;
      const cycles = event && this.enables.isSurelyOn(state, source) ? this.longest(state, event) : Infinity;
      if (event && cycles < most) most = this.relyOn(event, cycles);
    }
    return { least: 0, most };
  }
}
