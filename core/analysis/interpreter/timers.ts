import type { Device, Timer } from '../../devices/device';
import { CLOCKS_PER_TIMER_TICK } from '../../devices/peripherals/timer';
import { CLOCKS_PER_CONVERSION } from '../../devices/peripherals/adc';
import { CLOCKS_PER_CYCLE } from '../../isa/form';
import { ETI, PS, PSI, TMZ, TOUT } from '../../devices/peripherals/timer';
import { EAI, EOC, PDS, STA } from '../../devices/peripherals/adc';
import { cyclesCovering, cyclesWithin } from '../hardware/facts';
import { ANY, type ByteSet, type ByteSets, SET_BITS_OF } from '../values/byte-sets';
import { type Cell, cellOf, meantValues, UNSURE, valuesOf } from '../values/cell';
import { TIMER_READY } from '../values/layout';
import type { Recent, State } from '../values/state';
import type { Store } from './store';
import type { Switches } from './switches';

/** Follows when the timer and the ADC can next set their flags. TCR's cell holds the most that is left to count, unless TMZ is set. */
export class Timers {
  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly switches: Switches,
    private readonly device: Device,
  ) {}

  /** Call before a register is written. Returns what is recent after the write. */
  beforeWrite(state: State, address: number, cell: Cell): Recent | undefined {
    const { sets, store, device } = this;
    const timer = device.timers.find(({ tcr, tscr, pscr }) => address === tcr || address === tscr || address === pscr);
    if (timer) store.put(state, TIMER_READY, cellOf(0));
    if (address === timer?.tcr) return this.load(state, timer, cell);
    if (address === timer?.tscr) return this.control(state, timer, valuesOf(cell));
    const bits = sets.sureBits(valuesOf(cell));
    if (address === device.adc?.adcr && bits & STA && bits & PDS) {
      const [earliest, latest] = [cyclesWithin(CLOCKS_PER_CONVERSION), cyclesCovering(CLOCKS_PER_CONVERSION)];
      return this.started(state, { register: address, flag: EOC, earliest, latest }, (bits & EAI) !== 0);
    }
    const isHarmless =
      address === device.ior || address === device.wdgr || (!timer && !this.switches.dependOn(address));
    return isHarmless ? state.recent : undefined;
  }

  /** The most cycles until TMZ is set. Infinity unless it counts the clock, with the bits `alsoNeeded` set. */
  runsOutWithin(
    state: State,
    timer: Timer,
    alsoNeeded: number,
    control = this.store.values(state, timer.tscr),
  ): number {
    const { sets, store } = this;
    const needed = alsoNeeded | PSI | (timer.pin === undefined ? 0 : TOUT);
    if ((sets.sureBits(control) & needed) !== needed) return Infinity;
    const counts = store.values(state, timer.tcr);
    const count = sets.has(counts, 0) ? 0x100 : sets.highest(counts);
    return cyclesCovering(((count << Math.max(...this.prescales(control))) + 1) * CLOCKS_PER_TIMER_TICK);
  }

  private load(state: State, { tcr, tscr }: Timer, cell: Cell): Recent | undefined {
    const { sets, store } = this;
    const count = sets.lowest(valuesOf(cell));
    if (count > 0) return state.open === 0 ? { register: tcr, age: 0, count, wasOpen: false } : undefined;
    // Writing 0 sets TMZ, even while the timer stands.
    const control = store.get(state, tscr);
    const values = meantValues(control);
    store.put(state, tscr, cellOf(sets.union(values, sets.apply(SET_BITS_OF, values, TMZ))) | (control & UNSURE));
    return undefined;
  }

  private control(state: State, timer: Timer, control: ByteSet): Recent | undefined {
    const { sets, store } = this;
    const { recent } = state;
    const before = store.values(state, timer.tscr);
    const wasRunning = (sets.possibleBits(before) & PSI) !== 0;
    const ticks = Math.ceil(((recent?.age ?? 0) * CLOCKS_PER_CYCLE) / CLOCKS_PER_TIMER_TICK) + 1;
    const steps = wasRunning ? (ticks >> Math.min(...this.prescales(before))) + 1 : 0;
    const left = recent?.register === timer.tcr && !recent.wasOpen ? (recent.count ?? 0) - steps : 0;
    // If TMZ is cleared after the count has wrapped, all 256 steps may be left.
    if (left <= 0 && sets.possibleBits(before) & (PSI | TMZ)) store.put(state, timer.tcr, cellOf(ANY));
    const latest = this.runsOutWithin(state, timer, 0, control);
    if (left <= 0 || latest === Infinity || sets.possibleBits(control) & TMZ) return undefined;
    const earliest = cyclesWithin(((left - 1) << Math.min(...this.prescales(control))) * CLOCKS_PER_TIMER_TICK);
    return this.started(
      state,
      { register: timer.tscr, flag: TMZ, earliest, latest },
      (sets.sureBits(control) & ETI) !== 0,
    );
  }

  private started(
    state: State,
    event: Omit<NonNullable<Recent['event']>, 'isOnlySource'> & { register: number },
    interrupts: boolean,
  ): Recent {
    const { register, ...times } = event;
    const isOnlySource = interrupts && this.switches.othersAreOff(state, register);
    return { register, age: 0, wasOpen: state.open !== 0, event: { ...times, isOnlySource } };
  }

  private prescales(control: ByteSet): number[] {
    return this.sets.members(control).map((value) => value & PS);
  }
}
