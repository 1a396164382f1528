import { interruptName } from '../../devices/names';
import { INTERRUPT_ENTRY_CYCLES } from '../../devices/peripherals/interrupts';
import { watchdogClocks } from '../../devices/peripherals/watchdog';
import { FIRST_REGISTER } from '../../isa/memory-map';
import type { VisitedNode } from '../graph/graph';
import { isNop } from '../graph/vectors';
import { cyclesWithin, WATCHDOG_C, WATCHDOG_RESET_VALUE, WATCHDOG_SR } from '../hardware/facts';
import type { Handler } from '../interpreter/handlers';
import type { Interpreter } from '../interpreter/interpret';
import type { Overrun } from '../interpreter/outcome';
import { type Cycles, either, exactly } from '../timing';
import type { Accesses } from './accesses';
import { type Doubt, doubtOf } from './doubts';
import { Periods } from './periods';
import { isOfProgram, type Runs } from './runs';

export interface WatchdogProof {
  /** `fails`: some stretch is certainly too long. `unused`: nothing feeds it, and no option starts it. */
  readonly verdict: 'proved' | 'fails' | 'unproved' | 'unused';
  /** The most cycles between two feeds, with the handlers that can run meanwhile. Undefined without a bound. */
  readonly longestCycles: number | undefined;
  /** The fewest cycles that any of the program's feeds allows. */
  readonly limitCycles: number | undefined;
  /** For `fails` and `unproved`. */
  readonly doubt?: Doubt;
  /** For `fails`. `cycles` is Infinity for a loop that is never left, and `limit` is 0 for a feed that resets at once. */
  readonly overruns: readonly Overrun[];
  readonly feeds: readonly VisitedNode[];
}

/** What a handler adds to a stretch: `each` for a request in every `period`, and `once` if it feeds. */
interface Load {
  readonly once: number;
  readonly each: number;
  readonly periods: readonly number[];
}

/** Past this many times the limit, the handlers are taken to leave the program no time. */
const HOPELESS = 1000;

function withHandlers(cycles: number, loads: readonly Load[], limit: number): number {
  const base = loads.reduce((sum, { once }) => sum + once, cycles);
  for (let total = base; total <= base + HOPELESS * limit;) {
    // One request may stand from before, and another may come at the very start.
    const requests = (period: number): number => (period === Infinity ? 1 : Math.floor(total / period) + 2);
    const next = loads.reduce(
      (sum, { each, periods }) => periods.reduce((all, period) => all + each * requests(period), sum),
      base,
    );
    if (next === total) return total;
    total = next;
  }
  return Infinity;
}

export class WatchdogProver {
  private readonly feeds: readonly VisitedNode[];
  private readonly handlers: readonly Handler[];

  constructor(
    private readonly interpreter: Interpreter,
    private readonly runs: Runs,
    private readonly accesses: Accesses,
    private readonly gaps: readonly Doubt[],
  ) {
    this.feeds = runs.program.filter((node) => accesses.storesInto(node, interpreter.parts.layout.device.wdgr));
    this.handlers = [...interpreter.handlers.values()];
  }

  prove(isHardware: boolean): WatchdogProof {
    const { feeds, interpreter } = this;
    const values = interpreter.parts.registers.valuesWritten(interpreter.parts.layout.device.wdgr, 'ever');
    const unknown = { longestCycles: undefined, overruns: [], feeds };
    if (interpreter.isComplete && feeds.length === 0 && !isHardware)
      return { verdict: 'unused', limitCycles: undefined, ...unknown };
    // A value with SR clear resets the chip on purpose.
    const limits = [WATCHDOG_RESET_VALUE, ...values].filter((value) => value & WATCHDOG_SR).map(watchdogClocks);
    const limitCycles = cyclesWithin(Math.min(...limits));
    if (!interpreter.isComplete) return { verdict: 'unproved', limitCycles, doubt: this.gaps[0], ...unknown };

    // A program that feeds it and never starts it is written for the hardware option.
    const runsFromReset = isHardware || !values.some((value) => value & WATCHDOG_C);
    const overruns = [
      ...this.mistakenResets(isHardware),
      ...this.overruns(limitCycles).filter(({ wasFed }) => wasFed || runsFromReset),
    ];
    const { cycles, doubt } = this.longest(runsFromReset, limitCycles);
    const figures = { longestCycles: cycles < Infinity ? cycles : undefined, limitCycles, overruns, feeds };
    if (overruns.length > 0)
      return {
        verdict: 'fails',
        doubt: { text: 'it certainly runs out', address: overruns[0].node.address },
        ...figures,
      };
    return doubt ? { verdict: 'unproved', doubt, ...figures } : { verdict: 'proved', ...figures };
  }

  /** A value with SR clear resets the chip at once. Whoever means that does not set a time as well. */
  private mistakenResets(isHardware: boolean): Overrun[] {
    return this.feeds
      .filter(
        ({ instruction: { immediate = WATCHDOG_SR } }) =>
          !(immediate & WATCHDOG_SR) && immediate > WATCHDOG_C && (isHardware || immediate & WATCHDOG_C),
      )
      .map((node) => ({ node, cycles: 0, limit: 0, wasFed: true }));
  }

  private overruns(limit: number): Overrun[] {
    const { main, walker } = this.interpreter;
    const found = [main, ...this.handlers.map(({ summary }) => summary)].flatMap(
      (summary) => summary?.conduct.overruns ?? [],
    );
    if (found.length > 0 || this.handlers.some(({ summary }) => summary?.conduct.feeds)) return found;
    // A loop that only holds the outputs waits for the reset on purpose.
    const idles = (node: VisitedNode): boolean =>
      ['jp', 'ldi', 'stop'].includes(node.instruction.form.mnemonic) || isNop(node);
    return [...walker.loopFacts]
      .filter(([loop, { feeds }]) => isOfProgram(loop.head) && loop.exits.size === 0 && !feeds)
      .filter(([loop]) => {
        const body = this.runs.withCallees(loop.positions.keys());
        const goesRound = this.runs.previous(loop.head).some((latch) => loop.positions.has(latch));
        return goesRound && !body.every(idles);
      })
      .map(([{ head }]) => ({ node: head, cycles: Infinity, limit, wasFed: true }));
  }

  private longest(runsFromReset: boolean, limit: number): { cycles: number; doubt: Doubt | undefined } {
    const { main } = this.interpreter;
    const stretch = [main, ...this.handlers.map(({ summary }) => summary)].reduce(
      (longest, summary) => either(longest, summary?.conduct.stretches.longestInside),
      (runsFromReset ? main?.conduct.stretches.toFirstFeed : undefined) ?? exactly(0),
    );
    const loads = this.handlers.map((handler) => this.loadOf(handler));
    const doubt =
      this.gaps.at(0) ??
      this.strayStore() ??
      (stretch.blocker && doubtOf(stretch.blocker)) ??
      loads.find((load) => 'text' in load);
    if (doubt) return { cycles: Infinity, doubt };
    const cycles = withHandlers(
      stretch.most,
      loads.filter((load) => 'each' in load),
      limit,
    );
    if (cycles <= limit) return { cycles, doubt: undefined };
    const text =
      stretch.most > limit ? 'the next feed may come too late' : 'the handlers may delay the next feed too long';
    return { cycles, doubt: { text, address: stretch.since ?? this.feeds.at(0)?.address } };
  }

  private strayStore(): Doubt | undefined {
    const { layout } = this.interpreter.parts;
    const isRegister = (address: number): boolean => address >= FIRST_REGISTER && !layout.isRam(address);
    const store = this.runs.program.find(
      (node) => node.visits.isStray && this.accesses.addressesOf(node).some(isRegister),
    );
    return store && { text: 'a store through a pointer may reach the registers', address: store.address };
  }

  private loadOf({ number, summary, slot }: Handler): Load | Doubt {
    const { parts, fates, vectors } = this.interpreter;
    const timing = summary?.exits.at(0)?.timing;
    const pieces: (Cycles | undefined)[] = [summary?.conduct.stretches.toFirstFeed, timing?.fed, timing?.unfed];
    const blocker = pieces.find((piece) => piece?.blocker)?.blocker;
    if (blocker) return doubtOf(blocker);
    const [toFeed, sinceFeed, unfed] = pieces.map((piece) => piece?.most ?? 0);
    const once = summary?.conduct.feeds ? INTERRUPT_ENTRY_CYCLES + toFeed + sinceFeed : 0;
    if (!timing?.unfed) return { once, each: 0, periods: [] };

    const name = interruptName(parts.layout.device, number);
    const { address } = vectors[number].start ?? slot;
    const sources = [...parts.switches.possible].filter(({ interrupt }) => interrupt === number);
    if (sources.some((source) => fates.get(source) !== 'cleared'))
      return { text: `the handler of ${name} may leave its request standing`, address };
    const periods = new Periods(this.interpreter, this.runs, this.accesses);
    const load = { once, each: INTERRUPT_ENTRY_CYCLES + unfed, periods: sources.map((source) => periods.of(source)) };
    const hasRate = !parts.switches.hasUnknownSource(number) && !load.periods.includes(0);
    return hasRate ? load : { text: `${name} can come at any rate`, address };
  }
}
