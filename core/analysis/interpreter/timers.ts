import type { Device, TimerSpec } from '../../devices/device';
import { CLOCKS_PER_CONVERSION, EAI, EOC, startsConversion } from '../../devices/peripherals/adc';
import { CLOCKS_PER_TIMER_TICK, clocksToZero, ETI, PSI, timerStepClocks, TMZ } from '../../devices/peripherals/timer';
import { CLOCKS_PER_CYCLE } from '../../isa/form';
import { afterChanges, settingBits } from '../domain/bit-changes';
import { ANY, type ByteSet, type ByteSets } from '../domain/byte-sets';
import { type Cell, cellOf, meantValues, UNSURE, valuesOf } from '../domain/cell';
import type { Recent, State } from '../domain/state';
import { cyclesCovering, cyclesWithin } from '../timing';
import type { Enables } from './enables';
import type { Store } from './store';

/** Follows when the timer and the ADC can next set their flags. TCR's cell holds the most that is left to count, unless TMZ is set. */
export class Timers {
  constructor(
    private readonly sets: ByteSets,
    private readonly store: Store,
    private readonly enables: Enables,
    private readonly device: Device,
  ) {}

  /** Call before a register is written. Returns what is recent after the write. */
  beforeWrite(state: State, address: number, cell: Cell, keptFlags: number): Recent | undefined {
    const { sets, device } = this;
    const timer = device.timers.find(({ tcr, tscr, pscr }) => address === tcr || address === tscr || address === pscr);
    if (address === timer?.tcr) return this.load(state, timer, cell);
    if (address === timer?.tscr) return this.control(state, timer, valuesOf(cell), keptFlags === 0);
    const bits = sets.sureBits(valuesOf(cell));
    if (address === device.adc?.adcr && startsConversion(bits)) {
      const [earliest, latest] = [cyclesWithin(CLOCKS_PER_CONVERSION), cyclesCovering(CLOCKS_PER_CONVERSION)];
      return this.started(state, { register: address, flag: EOC, earliest, latest }, (bits & EAI) !== 0);
    }
    return [device.ior, device.wdgr, device.drwr, device.drbr].includes(address) ? state.recent : undefined;
  }

  private load(state: State, { tcr, tscr }: TimerSpec, cell: Cell): Recent | undefined {
    const { sets, store } = this;
    const count = sets.lowest(valuesOf(cell));
    if (count > 0) return { register: tcr, age: 0, count, mayBeInterrupted: state.mayFire !== 0 };
    // Writing 0 sets TMZ, even while the timer stands.
    const control = store.get(state, tscr);
    store.put(state, tscr, cellOf(afterChanges(sets, meantValues(control), settingBits(TMZ))) | (control & UNSURE));
    return undefined;
  }

  private control(state: State, timer: TimerSpec, control: ByteSet, mayClearFlag: boolean): Recent | undefined {
    const { sets, store } = this;
    const { recent } = state;
    const shortestStep = (values: ByteSet): number => Math.min(...sets.members(values).map(timerStepClocks));
    const before = store.values(state, timer.tscr);
    const clocksSinceLoad = (recent?.age ?? 0) * CLOCKS_PER_CYCLE + 2 * CLOCKS_PER_TIMER_TICK;
    const steps = sets.possibleBits(before) & PSI ? Math.floor(clocksSinceLoad / shortestStep(before)) + 1 : 0;
    const left = recent?.register === timer.tcr && !recent.mayBeInterrupted ? (recent.count ?? 0) - steps : 0;
    // If TMZ is cleared after the count has wrapped, all 256 steps may be left.
    if (left <= 0 && mayClearFlag && sets.possibleBits(before) & (PSI | TMZ)) store.put(state, timer.tcr, cellOf(ANY));
    if (left <= 0 || sets.possibleBits(control) & TMZ) return undefined;
    const latest = cyclesCovering(
      clocksToZero(timer, sets.members(control), sets.members(store.values(state, timer.tcr))),
    );
    const event = {
      register: timer.tscr,
      flag: TMZ,
      earliest: cyclesWithin((left - 1) * shortestStep(control)),
      latest,
    };
    return latest < Infinity ? this.started(state, event, (sets.sureBits(control) & ETI) !== 0) : undefined;
  }

  private started(
    state: State,
    event: Omit<NonNullable<Recent['event']>, 'isOnlySource'> & { register: number },
    interrupts: boolean,
  ): Recent {
    const { register, ...times } = event;
    const isOnlySource = interrupts && this.enables.othersAreOff(state, register);
    return { register, age: 0, mayBeInterrupted: state.mayFire !== 0, event: { ...times, isOnlySource } };
  }
}
