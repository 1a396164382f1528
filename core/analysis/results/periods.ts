import type { ArTimer, Timer } from '../../devices/device';
import { CLOCKS_PER_TIMER_TICK } from '../../devices/peripherals/timer';
import { CLOCKS_PER_CONVERSION } from '../../devices/peripherals/adc';

import { DOUT, PS, PSI, TMZ, TOUT } from '../../devices/peripherals/timer';
import { AR_CLOCK, AR_MODE, cyclesWithin } from '../hardware/facts';
import type { InterruptSource } from '../hardware/sources';
import type { Interpreter } from '../interpreter/interpret';
import type { Accesses } from './accesses';
import type { Runs } from './runs';

const AR_FROM_PIN = 2;
/** The bits of a UART frame at the fastest rate, less one, since the receiver ends early. */
const SHORTEST_FRAME_CLOCKS = 10 * 208;

/** How often each source can ask for an interrupt, from all that the program writes to its registers. */
export class Periods {
  constructor(
    private readonly interpreter: Interpreter,
    private readonly runs: Runs,
    private readonly accesses: Accesses,
  ) {}

  /** The least cycles between two requests. 0 if the outside decides, and Infinity if only one can come. */
  of({ port, request }: InterruptSource): number {
    const { switches, layout } = this.interpreter.parts;
    const { timers, adc, arTimer, uart } = layout.device;
    if (port) return switches.livePorts.has(port) ? 0 : Infinity;
    const timer = timers.find(({ tscr }) => tscr === request?.cell);
    if (timer) return cyclesWithin(this.timerClocks(timer));
    if (adc && request?.cell === adc.adcr) return cyclesWithin(CLOCKS_PER_CONVERSION);
    if (uart && request?.cell === uart.uartcr) return cyclesWithin(SHORTEST_FRAME_CLOCKS);
    return arTimer && request?.name === 'OVF' ? cyclesWithin(this.overflowClocks(arTimer)) : 0;
  }

  private timerClocks({ tcr, tscr, pscr, pin }: Timer): number {
    const running = this.written(tscr).filter((value) => value & PSI);
    if (this.setsFlag(tscr) || (pin !== undefined && running.some((value) => !(value & (TOUT | DOUT))))) return 0;
    const prescale = Math.min(PS, ...running.map((value) => value & PS));
    const hurries = this.writtenLater(pscr).some((value) => (~value & 0x7f) !== 0);
    const count = Math.min(0x100, ...this.writtenLater(tcr));
    return (Math.max(0, count - 1) << (hurries ? 0 : prescale)) * CLOCKS_PER_TIMER_TICK;
  }

  private overflowClocks({ armc, arsc1, arrc, arlr }: ArTimer): number {
    const clocks = this.written(arsc1);
    if (
      this.written(armc).some((value) => value & AR_MODE) ||
      clocks.some((value) => (value & AR_CLOCK) >= AR_FROM_PIN)
    )
      return 0;
    const highestStart = Math.max(0, ...this.written(arrc), ...this.writtenLater(arlr));
    // Until ARSC1 is written the counter steps with every clock.
    const isSetOnce = clocks.length > 0 && this.writtenLater(arsc1).length === 0;
    const prescale = isSetOnce ? Math.min(...clocks.map((value) => value >> 5)) : 0;
    return (0xff - highestStart) << prescale;
  }

  private written(register: number): readonly number[] {
    return this.interpreter.parts.registers.valuesWritten(register, 'ever');
  }

  private writtenLater(register: number): readonly number[] {
    return this.interpreter.parts.registers.valuesWritten(register, 'after reset');
  }

  /** SET and RES of another bit only write back a flag that was set already. */
  private setsFlag(tscr: number): boolean {
    const { sets } = this.interpreter.parts;
    return this.runs.program.some((node) => {
      const { instruction, visits } = node;
      const keepsFlag = instruction.bit !== undefined && 1 << instruction.bit !== TMZ;
      return (
        visits.runsAfterReset &&
        !keepsFlag &&
        this.accesses.storesInto(node, tscr) &&
        sets.possibleBits(visits.result?.total(sets) ?? 0) & TMZ
      );
    });
  }
}
