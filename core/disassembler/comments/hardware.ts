import { describeWatchdog, enabledSources, type Findings } from '../../analysis';
import type { ArTimerSpec, Port, TimerSpec } from '../../devices/device';
import { pinsOf } from '../../devices/pins';
import { arTimerCountsClock, arTimerPeriod, PWMOE, TEN } from '../../devices/peripherals/ar-timer';
import { PSI, stepsToZero, timerInput, timerStepClocks } from '../../devices/peripherals/timer';
import { baudRate } from '../../reference/register-help';
import { hex } from '../../text/numbers';
import { formatDuration, formatFrequency } from '../../text/quantities';
import { addTo } from '../multimap';
import type { Recovery } from '../recovery/recover';
import { pinRanges } from './values';
import { commentLines } from './wrap';

/** By the pin's bits in the option and the data register. */
const INPUT_MODES = ['input with pull-up', 'input without pull-up', 'input with interrupt', 'analog input'];
const MOST_LISTED = 3;

/** What the program makes of the chip, from all the values that it writes to registers. */
class Hardware {
  private readonly findings: Findings;

  constructor(
    private readonly recovery: Recovery,
    private readonly hertz: number,
  ) {
    this.findings = recovery.code.findings;
  }

  sentences(): string[] {
    const { ports, timers, arTimer, uart } = this.recovery.program.device;
    const rates = uart
      ? [...new Set(this.written(uart.uartcr).flatMap((value) => baudRate(value, this.hertz) ?? []))]
      : [];
    return [
      ...ports.flatMap((port) => this.pins(port)),
      ...timers.map((timer, index) => `Timer${index > 0 ? ' 2' : ''}: ${this.timer(timer)}.`),
      ...(arTimer ? [`AR timer: ${this.arTimer(arTimer)}.`] : []),
      ...(rates.length > 0 ? [`UART: ${rates.join(' or ')}.`] : []),
      `Interrupts: ${this.interrupts()}.`,
      `Watchdog: ${describeWatchdog(this.findings.watchdog, this.hertz)}.`,
    ];
  }

  private written(register: number, when: 'ever' | 'after reset' = 'ever'): readonly number[] {
    const { accesses } = this.findings;
    return accesses.valuesWritten(
      accesses.writersOf(register).filter(({ facts }) => when === 'ever' || facts.runsAfterReset),
    );
  }

  /** A register that is set bit by bit passes through values that mean nothing. Of such a run, only the last counts. */
  private settled(register: number): readonly number[] {
    const { instructions } = this.recovery.code;
    const isBitWrite = (address: number): boolean =>
      instructions.get(address)?.data === register && instructions.get(address)?.form.access === 'modify';
    const { reachable, accesses } = this.findings;
    const writes = reachable.program.filter(
      (node) => accesses.storesInto(node, register) && !isBitWrite(node.address + node.instruction.form.size),
    );
    const values = accesses.valuesWritten(writes);
    return values.length > 0 ? values : [0];
  }

  private pins(port: Port): string[] {
    const [directions, options, latches] = [port.ddr, port.or, port.dr].map((register) => this.settled(register));
    const instructions = [...this.recovery.code.instructions.values()];
    const isUsed = instructions.some(({ data }) => data === port.dr || data === port.ddr || data === port.or);
    const pinsBy = new Map<string, Set<string>>();
    for (const { name, bit } of pinsOf(port)) {
      const levels = (values: readonly number[]): number[] =>
        [0, 1].filter((level) => values.some((value) => ((value >> bit) & 1) === level));
      const modes = levels(directions).flatMap((isOutput) =>
        levels(options).flatMap((option) =>
          isOutput
            ? [option ? 'push-pull output' : 'open-drain output']
            : levels(latches).map((latch) => INPUT_MODES[2 * option + latch]),
        ),
      );
      const isTested = instructions.some(
        (one) => one.data === port.dr && one.bit === bit && one.form.flow === 'branch',
      );
      addTo(pinsBy, isUsed ? `${modes.join(' or ')}${isTested ? ', tested' : ''}` : 'not used', name);
    }
    return [...pinsBy].map(([use, names]) => `${pinRanges([...names])}: ${use}.`);
  }

  private periods(clocks: readonly number[]): string {
    const sorted = [...new Set(clocks)].sort((left, right) => left - right);
    const times = sorted.map((count) => formatDuration(count / this.hertz));
    return times.length > MOST_LISTED ? `${times[0]} to ${times.at(-1)}` : times.join(' or ');
  }

  private timer(timer: TimerSpec): string {
    const { tcr, tscr, pin } = timer;
    const running = this.settled(tscr).filter((value) => value & PSI);
    if (running.length === 0) return 'not used';
    if (running.every((value) => timerInput(timer, value) === 'edges')) return `counts edges on ${pin}`;
    const later = this.written(tcr, 'after reset');
    const counts = later.length > 0 ? later : [0];
    const clocks = running.flatMap((value) => counts.map((count) => stepsToZero(count) * timerStepClocks(value)));
    return `reaches zero ${later.length > 0 ? `${this.periods(clocks)} after each reload` : `every ${this.periods(clocks)}`}`;
  }

  private arTimer({ armc, arsc1, arrc, outputPin }: ArTimerSpec): string {
    const modes = this.written(armc);
    if (!modes.some((value) => value & TEN)) return 'not used';
    const sources = this.settled(arsc1);
    if (!sources.some(arTimerCountsClock)) return 'counts edges on its input';
    const clocks = sources.flatMap((value) => this.settled(arrc).map((start) => arTimerPeriod(value, start)));
    return `overflows every ${this.periods(clocks)}${modes.some((value) => value & PWMOE) ? `, with PWM on ${outputPin ?? 'its output'}` : ''}`;
  }

  private interrupts(): string {
    const { vectors } = this.recovery.code.survey;
    const on = [
      ...enabledSources(this.findings),
      ...(vectors[0].kind === 'handler' ? [{ name: 'NMI', interrupt: 0 }] : []),
    ];
    const described = on.map(({ name, interrupt }) => {
      const start = vectors[interrupt].start?.address;
      return `${name} (#${interrupt}) ${start === undefined ? 'has no handler' : `enters ${this.recovery.labels.get(start) ?? hex(start, 3)}`}`;
    });
    return [...new Set(described)].join('; ') || 'none is switched on';
  }
}

export function hardwareSummary(recovery: Recovery, hertz: number): string[] {
  const sentences = new Hardware(recovery, hertz).sentences();
  return [
    `; The hardware, at ${formatFrequency(hertz)}:`,
    ...sentences.flatMap(commentLines).map((line) => line.replace(';', ';  ')),
  ];
}
