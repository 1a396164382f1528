import type { ArTimer, Device } from '../../devices/device';
import { CLOCKS_PER_CONVERSION } from '../../devices/peripherals/adc';
import { EEPROM_WRITE_SECONDS } from '../../devices/peripherals/eeprom';
import { type FlowNode } from '../graph/graph';
import type { Loop } from '../graph/regions';
import { ETI } from '../../devices/peripherals/timer';
import { AR_CLOCK, AR_MODE, AR_RUNS, cyclesCovering, OVIE } from '../hardware/facts';
import type { ByteSets } from '../values/byte-sets';
import { ADC_READY, EEPROM_READY, TIMER_READY } from '../values/layout';
import type { State } from '../values/state';
import { takenAt } from './instructions';
import type { Store } from './store';
import type { Switches } from './switches';
import type { Timers } from './timers';

/** Something that the hardware finishes by itself. */
export interface Wait {
  /** The cell that says it has. */
  readonly ready: number;
  readonly cycles: number;
}

/** How long the hardware keeps a program waiting. */
export class Waits {
  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly switches: Switches,
    private readonly timers: Timers,
    private readonly device: Device,
    private readonly hertz: number,
  ) {}

  /** Those among `cells`, which are what a loop reads. */
  among(cells: readonly number[], state: State): Wait[] {
    const longest = new Map<number, () => number>([
      [ADC_READY, () => cyclesCovering(CLOCKS_PER_CONVERSION)],
      [EEPROM_READY, () => cyclesCovering(Math.round(EEPROM_WRITE_SECONDS.usual * this.hertz))],
      [TIMER_READY, () => this.timers.runsOutWithin(state, this.device.timers[0], 0)],
    ]);
    return [...longest]
      .filter(([ready]) => cells.includes(ready))
      .map(([ready, cycles]) => ({ ready, cycles: cycles() }));
  }

  /** The least cycles of a loop that only polls the flag of something that was just started. */
  shortestPoll({ recent, open }: State, { exits, positions }: Loop): number {
    if (!recent?.event || recent.wasOpen || open !== 0 || exits.size !== 1) return 0;
    const [{ instruction, ways }] = exits;
    const { form, data, bit = 0 } = instruction;
    const whenClear = takenAt(form) === 0 ? ways?.targets.at(0) : ways?.following;
    const onlyWaits = ({ instruction: other }: FlowNode): boolean =>
      other.form.flow !== 'call' &&
      other.form.flow !== 'sleep' &&
      (other.form.access === 'none' || other.form.access === 'read' || other.data === this.device.wdgr);
    const pollsFlag =
      data === recent.register && 1 << bit === recent.event.flag && whenClear !== undefined && positions.has(whenClear);
    return pollsFlag && [...positions.keys()].every(onlyWaits) ? recent.event.earliest - recent.age : 0;
  }

  /** The most is Infinity unless a timer or the ADC is certain to end a WAIT. */
  sleep(state: State): { least: number; most: number } {
    const { recent, open } = state;
    const { timers, arTimer } = this.device;
    if (!this.switches.isSurelyLetIn(state)) return { least: 0, most: Infinity };
    const isAlone = (open & (open - 1)) === 0;
    if (recent?.event?.isOnlySource && isAlone && recent.age < recent.event.earliest)
      return { least: recent.event.earliest - recent.age, most: recent.event.latest };
    const periods = timers.map((timer) => this.timers.runsOutWithin(state, timer, ETI));
    return { least: 0, most: Math.min(...periods, arTimer ? this.overflowsWithin(state, arTimer) : Infinity) };
  }

  private overflowsWithin(state: State, { armc, arsc1 }: ArTimer): number {
    const { sets, store } = this;
    const control = store.values(state, armc);
    if ((sets.sureBits(control) & (AR_RUNS | OVIE)) !== (AR_RUNS | OVIE) || sets.possibleBits(control) & AR_MODE)
      return Infinity;
    // The counter steps with the clock, with a third of it, or with a pin.
    const ratios = sets
      .members(store.values(state, arsc1))
      .map((value) => ([1, 3][value & AR_CLOCK] ?? Infinity) * 2 ** (value >> 5));
    return cyclesCovering(0x100 * Math.max(...ratios));
  }
}
