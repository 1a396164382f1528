import type { Device, Timer } from '../../devices/device';
import {
  CLOCKS_PER_CONVERSION,
  CLOCKS_PER_TIMER_TICK,
  cyclesCovering,
  EEPROM_WRITE_SECONDS,
  ETI,
  PS,
  PSI,
  TOUT,
} from '../hardware/facts';
import type { ByteSets } from '../values/byte-sets';
import { ADC_READY, EEPROM_READY, TIMER_READY } from '../values/layout';
import type { State } from '../values/state';
import type { Store } from './store';
import type { Switches } from './switches';

/** Something that the hardware finishes by itself. */
export interface Wait {
  /** The cell that says it has. */
  readonly ready: number;
  readonly cycles: number;
}

/** How long the hardware can keep a program waiting. */
export class Waits {
  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly switches: Switches,
    private readonly device: Device,
    private readonly hertz: number,
  ) {}

  /** Those among `cells`, which are what a loop touches. */
  among(cells: readonly number[], state: State): Wait[] {
    const longest = new Map<number, () => number>([
      [ADC_READY, () => cyclesCovering(CLOCKS_PER_CONVERSION)],
      [EEPROM_READY, () => cyclesCovering(Math.round(EEPROM_WRITE_SECONDS * this.hertz))],
      [TIMER_READY, () => this.timerRunsOutIn(state, this.device.timers[0], 0)],
    ]);
    return [...longest]
      .filter(([ready]) => cells.includes(ready))
      .map(([ready, cycles]) => ({ ready, cycles: cycles() }));
  }

  /** Infinity unless a timer or the ADC is certain to end a WAIT. */
  longestSleep(state: State): number {
    if (!this.switches.isSurelyLetIn(state)) return Infinity;
    if (state.adcLead > 0) return cyclesCovering(CLOCKS_PER_CONVERSION);
    return Math.min(...this.device.timers.map((timer) => this.timerRunsOutIn(state, timer, ETI)));
  }

  private timerRunsOutIn(state: State, timer: Timer, alsoNeeded: number): number {
    const { sets, store } = this;
    const control = store.values(state, timer.tscr);
    const needed = alsoNeeded | PSI | (timer.pin === undefined ? 0 : TOUT);
    if ((sets.sureBits(control) & needed) !== needed) return Infinity;
    const counts = store.values(state, timer.tcr);
    const count = sets.has(counts, 0) ? 0x100 : sets.highest(counts);
    const prescale = Math.max(...sets.members(control).map((value) => value & PS));
    return cyclesCovering(((count << prescale) + 1) * CLOCKS_PER_TIMER_TICK);
  }
}
