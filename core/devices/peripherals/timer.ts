// The 8-bit timer, as in ST's datasheets of the ST6210/15/20/25 and the ST6246.
import type { HardwareEvent, TimerSpec } from '../device';
import { enable, event, flag, type PeripheralDescription, POWERS_OF_TWO, registersOf } from './description';

export const [TMZ, ETI, TOUT, DOUT, PSI, PS] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x07];
export const CLOCKS_PER_TIMER_TICK = 12;
export const PRESCALER_TOP = 0x7f;

/** What makes the prescaler count. `gate`: the clock does, while the pin is high. */
export function timerInput({ pin }: TimerSpec, tscr: number): 'none' | 'clock' | 'gate' | 'edges' {
  if (!(tscr & PSI)) return 'none';
  return pin === undefined || tscr & TOUT ? 'clock' : tscr & DOUT ? 'gate' : 'edges';
}

/** What to tell someone whose timer depends on its pin. Undefined if it does not. */
export function pinDependence(timer: TimerSpec, tscr: number): string | undefined {
  const input = timerInput(timer, tscr);
  const counts = { edges: `counts the edges on ${timer.pin}`, gate: `counts only while ${timer.pin} is high` };
  return input === 'edges' || input === 'gate' ? `With TOUT = 0 the timer ${counts[input]}` : undefined;
}

/** The clocks from one count of TCR to the next. */
export const timerStepClocks = (tscr: number): number => CLOCKS_PER_TIMER_TICK << (tscr & PS);

/** From 0 the counter goes all the way round. */
export const stepsToZero = (tcr: number): number => tcr || 0x100;

/** The most clocks until TMZ is set. Infinity unless it counts the clock. */
export function clocksToZero(timer: TimerSpec, controls: readonly number[], counts: readonly number[]): number {
  if (controls.some((control) => timerInput(timer, control) !== 'clock')) return Infinity;
  return Math.max(...counts.map(stepsToZero)) * Math.max(...controls.map(timerStepClocks)) + CLOCKS_PER_TIMER_TICK;
}

function reachingZero(timer: TimerSpec): HardwareEvent {
  const { pscr, tcr, tscr } = timer;
  return {
    flag: { name: 'TMZ', register: tscr, mask: TMZ },
    registers: [pscr, tcr, tscr],
    longestWait: (held) => clocksToZero(timer, held(tscr), held(tcr)),
    shortestPeriod(held, written) {
      const running = held(tscr).filter((control) => control & PSI);
      if (running.some((control) => timerInput(timer, control) === 'edges')) return 0;
      const isHurried = written(pscr).some((value) => (value & PRESCALER_TOP) !== PRESCALER_TOP);
      const step = Math.min(...running.map((control) => timerStepClocks(isHurried ? 0 : control)));
      // The prescaler runs on through a reload, so the first step may come at once.
      return Math.max(1, Math.min(0x100, ...written(tcr).map(stepsToZero)) - 1) * step;
    },
  };
}

const TSCR_FIELDS = [
  event(7, 'TMZ', 'Counter reached zero; software clears it'),
  enable(6, 'ETI', 'Timer interrupt'),
  flag(5, 'TOUT', 'Timer pin direction', 'input', 'output'),
  flag(4, 'DOUT', 'Level to output, or kind of input', 'low, or count edges', 'high, or count while high'),
  flag(3, 'PSI', 'Prescaler', 'held', 'running'),
  { name: 'PS', bit: 0, width: 3, description: 'Prescaler ratio', meanings: POWERS_OF_TWO },
];

export function describeTimer(timer: TimerSpec, index: number, all: readonly TimerSpec[]): PeripheralDescription {
  const { pscr, tcr, tscr, interrupt } = timer;
  const [suffix, title] = index === 0 ? ['', 'Timer'] : ['2', 'Timer 2'];
  const name = title.toLowerCase();
  // Where there are two timers, the first also answers to numbered names.
  const numbered = (...names: string[]): string[] =>
    index === 0 && all.length > 1 ? names.map((one) => `${one}1`) : [];
  const control = { fields: TSCR_FIELDS, aliases: numbered('TSCR'), readBack: { rises: TMZ } };
  return {
    registers: registersOf(
      name,
      [
        `PSCR${suffix}`,
        pscr,
        `${title} prescaler`,
        { reset: PRESCALER_TOP, aliases: [`PSC${suffix}`, ...numbered('PSCR', 'PSC')] },
      ],
      [`TCR${suffix}`, tcr, `${title} counter`, { reset: 0xff, aliases: numbered('TCR') }],
      [`TSCR${suffix}`, tscr, `${title} status and control`, control],
    ),
    sources: [{ name, interrupt, enable: { register: tscr, mask: ETI }, runs: PSI, event: reachingZero(timer) }],
  };
}
