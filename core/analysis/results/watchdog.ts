import type { HardwareEvent } from '../../devices/device';
import { INTERRUPT_ENTRY_CYCLES } from '../../devices/peripherals/interrupts';
import { isActiveAfter, resetsAtOnce, WATCHDOG_RESET_VALUE, watchdogClocks } from '../../devices/peripherals/watchdog';
import { FIRST_REGISTER, INTERRUPT_VECTORS } from '../../isa/memory-map';
import type { ReachedNode } from '../graph/graph';
import { isOfProgram } from '../graph/reachable-graph';
import { isNop } from '../graph/vectors';
import type { HandlerAnalysis } from '../interpreter/handlers';
import type { Overrun, ResourceSummary } from '../interpreter/outcome';
import { type Cycles, cyclesWithin, either, exactly } from '../timing';
import { type Doubt, doubtOf, loopName } from './doubts';
import type { Evidence } from './evidence';
import { type RequestBound, RequestRates } from './request-rates';

export interface WatchdogProof {
  /** `fails`: on some path it certainly resets the chip. `unused`: nothing feeds it, and no option starts it. */
  readonly verdict: 'proved' | 'fails' | 'unproved' | 'unused';
  /** The most cycles between two feeds, with the handlers that can run meanwhile. Undefined without a bound. */
  readonly longestCycles: number | undefined;
  /** The fewest cycles that any of the program's feeds allows. */
  readonly limitCycles: number | undefined;
  /** For `fails` and `unproved`. */
  readonly doubt?: Doubt;
  /** For `fails`. `cycles` is Infinity for a loop that is never left, and `limit` is 0 for a feed that resets at once. */
  readonly overruns: readonly Overrun[];
  readonly feeds: readonly ReachedNode[];
  /** False if the time before the first feed does not count. */
  readonly countsFromReset: boolean;
  /** The events by whose periods the handlers were counted. */
  readonly reliedOn: readonly HardwareEvent[];
}

/** What a handler adds to an interval: `each` for every request, and `once` if it feeds. */
interface Load {
  readonly handler: HandlerAnalysis;
  readonly once: number;
  readonly each: number;
  readonly requests: RequestBound;
}

/** Past this the handlers are taken to leave the program no time. */
const MOST_ITERATIONS = 2000;

const timeOf = ({ each, handler }: Load, runs: readonly number[]): number =>
  each === 0 ? 0 : each * runs[handler.number];

/** Response-time analysis (Joseph and Pandya, 1986): the least time that holds the code and all the handlers that come in it. */
function withHandlers(cycles: number, loads: readonly Load[]): { total: number; runs: readonly number[] } {
  const base = loads.reduce((sum, { once }) => sum + once, cycles);
  let [total, runs] = [base, INTERRUPT_VECTORS.map(() => 0)];
  for (let iteration = 0; iteration < MOST_ITERATIONS && total < Number.MAX_SAFE_INTEGER; iteration++) {
    const next = runs.map(
      (_, number) => loads.find(({ handler }) => handler.number === number)?.requests(total, runs) ?? 0,
    );
    if (next.every((count, number) => count === runs[number])) return { total, runs };
    runs = next;
    total = loads.reduce((sum, load) => sum + timeOf(load, next), base);
  }
  return { total: Infinity, runs };
}

export class WatchdogProver {
  private readonly feeds: readonly ReachedNode[];
  private readonly handlers: readonly HandlerAnalysis[];
  /** Of the main program and the handlers. */
  private readonly resources: readonly ResourceSummary[];
  private readonly rates: RequestRates;

  /** `gap` is why runs may leave what the analysis has seen, if they may. */
  constructor(
    private readonly evidence: Evidence,
    private readonly gap: Doubt | undefined,
  ) {
    const { interpreter, accesses } = evidence;
    this.feeds = accesses.writersOf(interpreter.semantics.layout.device.wdgr);
    this.handlers = [...interpreter.handlers.values()];
    this.resources = [interpreter.main, ...this.handlers.map(({ summary }) => summary)].flatMap(
      (summary) => summary?.resources ?? [],
    );
    this.rates = new RequestRates(evidence);
  }

  prove(): WatchdogProof {
    const { feeds, evidence } = this;
    const { hasHardwareWatchdog } = evidence.interpreter.options;
    if (feeds.length === 0 && !hasHardwareWatchdog && !this.strayStore())
      return {
        verdict: 'unused',
        longestCycles: undefined,
        limitCycles: undefined,
        overruns: [],
        feeds,
        countsFromReset: false,
        reliedOn: [],
      };
    const values = [WATCHDOG_RESET_VALUE, ...evidence.accesses.valuesWritten(feeds)];
    const limitCycles = cyclesWithin(
      Math.min(...values.filter((value) => !resetsAtOnce(value, true)).map(watchdogClocks)),
    );
    const starts = feeds.filter((feed) =>
      evidence.accesses.valuesOf(feed, 'result').some((value) => isActiveAfter(value, false)),
    );
    // A program that feeds it and never starts it is written for the hardware option.
    const runsFromReset = hasHardwareWatchdog || (feeds.length > 0 && starts.length === 0);
    // A handler may start it at any moment before the program does.
    const countsFromReset = runsFromReset || starts.some(({ context }) => context === 'handler');
    const overruns = this.overruns(limitCycles).filter(({ wasFed }) => wasFed || runsFromReset);
    const { cycles, doubt = this.resettingFeed() } = this.longest(countsFromReset, limitCycles);
    const longestCycles = cycles < Infinity ? cycles : undefined;
    const figures = {
      longestCycles,
      limitCycles,
      overruns,
      feeds,
      countsFromReset,
      reliedOn: [...this.rates.reliedOn],
    };
    if (overruns.length === 0)
      return doubt ? { verdict: 'unproved', doubt, ...figures } : { verdict: 'proved', ...figures };
    const [{ node, limit }] = overruns;
    const [text, advice] =
      limit === 0
        ? ['a write with SR clear resets the chip', 'Set bit 1.']
        : ['it certainly runs out', 'Feed it in between.'];
    return { verdict: 'fails', doubt: { text, address: node.address, advice }, ...figures };
  }

  /** Also one that is meant to: "proved" says that the watchdog never resets the chip. */
  private resettingFeed(): Doubt | undefined {
    const { accesses } = this.evidence;
    const feed = this.feeds.find((node) =>
      accesses.valuesOf(node, 'result').some((value) => resetsAtOnce(value, true)),
    );
    const advice = 'Unless that is meant, write only constants with bit 1 set to WDGR.';
    return feed && { text: 'a write with SR clear may reset the chip', address: feed.address, advice };
  }

  private overruns(limit: number): Overrun[] {
    const { reachable, loops } = this.evidence;
    const found = this.resources.flatMap(({ overruns, badAccesses }) => [
      ...badAccesses
        .filter(({ fault }) => fault === 'reset')
        .map(({ node }) => ({ node, cycles: 0, limit: 0, wasFed: true })),
      ...overruns,
    ]);
    const isUnused = this.feeds.length === 0 && !this.evidence.interpreter.options.hasHardwareWatchdog;
    if (found.length > 0 || isUnused || this.handlers.some(({ summary }) => summary?.resources.feeds)) return found;
    // A loop that only holds the outputs waits for the reset on purpose.
    const idles = (node: ReachedNode): boolean =>
      ['jp', 'ldi', 'stop'].includes(node.instruction.form.mnemonic) || isNop(node);
    return loops
      .flatMap(({ copies, feeds, turnTime }) => (feeds || !turnTime ? [] : copies))
      .filter(
        ({ head, exits, positions }) =>
          isOfProgram(head) && exits.size === 0 && !reachable.withCallees(positions.keys()).every(idles),
      )
      .map(({ head }) => ({ node: head, cycles: Infinity, limit, wasFed: true }));
  }

  private longest(countsFromReset: boolean, limit: number): { cycles: number; doubt: Doubt | undefined } {
    const { evidence } = this;
    const first = countsFromReset ? evidence.interpreter.main?.resources.intervals.toFirstFeed : undefined;
    const interval = this.resources.reduce(
      (longest, { intervals }) => either(longest, intervals.longestInside),
      first ?? exactly(0),
    );
    const loads = this.handlers.map((handler) => this.loadOf(handler));
    const doubt =
      this.strayStore() ??
      this.gap ??
      (interval.blocker && doubtOf(evidence, interval.blocker)) ??
      loads.find((load) => 'text' in load);
    if (doubt) return { cycles: Infinity, doubt };
    const bounded = loads.filter((load) => 'each' in load);
    const { total, runs } = withHandlers(interval.most, bounded);
    if (total <= limit) return { cycles: total, doubt: undefined };
    if (interval.most > limit) return { cycles: total, doubt: this.tooLong(interval) };
    const weight = (load: Load): number => load.once + timeOf(load, runs);
    const heaviest = bounded.reduce((most, load) => (weight(load) > weight(most) ? load : most));
    const { name, address } = this.rates.nameOf(heaviest.handler);
    const advice =
      'Shorten it or feed more often. If it comes less often than its registers allow, say so with @every.';
    return {
      cycles: total,
      doubt: { text: `${name} may delay the next feed too long`, address, advice, annotation: 'every' },
    };
  }

  private tooLong({ slowestLoop, since }: Cycles): Doubt {
    if (!slowestLoop)
      return {
        text: 'the next feed may come too late',
        address: since ?? this.feeds.at(0)?.address,
        advice: 'Feed it in between.',
      };
    const text = `with ${loopName(this.evidence, slowestLoop.address)}, the next feed may come too late`;
    return {
      text,
      address: slowestLoop.address,
      advice: 'Feed it in between, or give the loop a closer bound with @loop.',
      annotation: 'loop',
    };
  }

  private strayStore(): Doubt | undefined {
    const { accesses, interpreter } = this.evidence;
    const isRegister = (address: number): boolean =>
      address >= FIRST_REGISTER && !interpreter.semantics.layout.isRam(address);
    const store = accesses.strayStores().find((node) => accesses.addressesOf(node).some(isRegister));
    const advice = 'Mask the index, or compare it with a constant, before the store.';
    return store && { text: 'a store through a pointer may reach the registers', address: store.address, advice };
  }

  private loadOf(handler: HandlerAnalysis): Load | Doubt {
    const { summary } = handler;
    const timing = summary?.exits.at(0)?.timing;
    const pieces: (Cycles | undefined)[] = [summary?.resources.intervals.toFirstFeed, timing?.fed, timing?.unfed];
    const blocker = pieces.find((piece) => piece?.blocker)?.blocker;
    if (blocker) return doubtOf(this.evidence, blocker);
    const [toFeed, sinceFeed, unfed] = pieces.map((piece) => piece?.most ?? 0);
    const once = summary?.resources.feeds ? INTERRUPT_ENTRY_CYCLES + toFeed + sinceFeed : 0;
    const requests = this.rates.of(handler);
    const each = timing?.unfed ? INTERRUPT_ENTRY_CYCLES + unfed : 0;
    if (typeof requests === 'function') return { handler, once, each, requests };
    return each > 0 ? requests : { handler, once, each, requests: () => Infinity };
  }
}
