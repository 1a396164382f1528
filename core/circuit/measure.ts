import { FLOATING } from '../devices/signals';
import { plural } from '../text/numbers';
import { formatExactDuration } from '../text/quantities';
import type { Wire } from './nets';
import type { PulseRanges } from './ranges';
import type { CheckContext, TimedCheck, TimedClaim, TimeWindow } from './timed';

export interface PulsePlan extends PulseRanges {
  readonly wire: Wire;
  /** The wire from whose latest edge `delay` counts. */
  readonly after: Wire | undefined;
}

type TimeKey = 'width' | 'period' | 'delay';

const NEVER = -Infinity;
/** A tolerance for floating-point error: seconds times hertz may come out just beside a whole number. */
const ROUNDING = 1e-6;

const nameOf = ({ name, inverted }: Wire): string => (inverted ? `!${name}` : name);
/** Edges fall on whole oscillator periods, so a bound between two of them allows both. */
const roundedUp = (seconds: number, hertz: number): number => Math.ceil(seconds * hertz - ROUNDING);
const roundedDown = (seconds: number, hertz: number): number => Math.floor(seconds * hertz + ROUNDING);

/**
 * Follows a wire as either high or low. A floating wire counts as low. It stays low if only the chip's pull-up is then
 * switched on, which happens when a program writes to a pin that it forgot to make an output.
 */
class Level {
  /** `isUndriven` is set while the wire floats, or has had only the chip's pull-up since it floated. */
  readonly state = { isHigh: false, isUndriven: false, changedAt: NEVER };

  constructor(
    private readonly wire: Wire,
    private readonly context: CheckContext,
  ) {}

  get isHigh(): boolean {
    return this.state.isHigh;
  }

  /** Reads the wire again, and returns whether it has just had an edge. */
  follow(): boolean {
    const { state, wire, context } = this;
    const { nets } = context;
    const { isHigh: wasHigh, isUndriven: wasUndriven } = state;
    const level = nets.level(wire);
    const isOnlyPulledUp = wasUndriven && nets.isWeaklyHigh(wire);
    // When power returns, the chip drives its pins before the parts have power. Those are starting levels, and not
    // edges.
    const isPowerOn = context.now() === 0 || (isOnlyPulledUp && !nets.isPowered);
    state.isUndriven = level === FLOATING || (isOnlyPulledUp && !isPowerOn);
    state.isHigh = level === 1 && !state.isUndriven;
    if (state.isHigh === wasHigh || isPowerOn) return false;
    state.changedAt = context.now();
    return true;
  }
}

/** Checks the high pulses that begin in a time window against their expected ranges, edge by edge. */
class PulseCheck implements TimedCheck {
  readonly state;
  /**
   * `rose` is when the latest pulse in the window began, and `isUnderWay` is set until it ends. `delay` is -1 once it
   * has been checked.
   */
  private readonly seen = { count: 0, rose: NEVER, delay: -1, isUnderWay: false, highTime: 0, summedTo: 0 };
  private readonly level: Level;
  private readonly reference: Level | undefined;

  constructor(
    private readonly plan: PulsePlan,
    private readonly window: TimeWindow,
    private readonly context: CheckContext,
  ) {
    const { wire, after } = plan;
    this.level = new Level(wire, context);
    this.reference = after && new Level(after, context);
    this.state = [this.seen, this.level.state, this.reference?.state];
    context.nets.listen(after ? [wire, after] : [wire], () => this.changed());
  }

  close(): void {
    const { seen, plan, context } = this;
    this.judgeDelay();
    this.sumHighTime();
    const problem = this.problemOfWhole();
    if (problem) return this.fail(...problem);
    if (!seen.isUnderWay || !plan.width) return context.progress.decide();
    const sofar = context.now() - seen.rose;
    if (this.isAbove('width', sofar))
      this.fail('width', `the one at ${this.shown(seen.rose)} has not ended after ${this.shown(sofar)}`);
  }

  private changed(): void {
    const { seen, level, window, context } = this;
    if (context.progress.state.phase === 'decided') return;
    const now = context.now();
    // Check the delay only after time has moved on, so that a reference edge at the same moment counts, whichever is
    // reported first.
    if (now > seen.rose) this.judgeDelay();
    if (this.reference?.follow() && seen.delay > 0) seen.delay = 0;
    this.sumHighTime();
    if (!level.follow()) return;
    const begins = now >= window.from && now < window.to;
    if (level.isHigh) return begins ? this.pulseBegan(now) : undefined;
    if (!seen.isUnderWay) return;
    seen.isUnderWay = false;
    if (!this.fits('width', now - seen.rose))
      this.fail('width', `the one at ${this.shown(seen.rose)} lasts ${this.shown(now - seen.rose)}`);
    else if (now > window.to) this.close();
  }

  private pulseBegan(now: number): void {
    const { seen, reference } = this;
    const period = now - seen.rose;
    if (seen.count > 0 && !this.fits('period', period))
      this.fail('period', `the one at ${this.shown(now)} comes ${this.shown(period)} after the one before`);
    seen.count++;
    seen.rose = now;
    seen.delay = reference ? now - reference.state.changedAt : -1;
    seen.isUnderWay = true;
  }

  private judgeDelay(): void {
    const { delay, rose } = this.seen;
    this.seen.delay = -1;
    if (delay < 0 || this.fits('delay', delay)) return;
    const found = delay === Infinity ? 'before any such edge' : `after ${this.shown(delay)}`;
    this.fail('delay', `the one at ${this.shown(rose)} comes ${found}`);
  }

  /** Finds the problems that can only be judged once the window is over. */
  private problemOfWhole(): [key: keyof PulseRanges, found: string] | undefined {
    const { seen, plan, window } = this;
    const { count, duty } = plan;
    const span = `from ${this.shown(window.from)} to ${this.shown(window.to)}`;
    const counted = `there ${seen.count > 1 ? `are ${plural(seen.count, 'pulse')}` : seen.count ? 'is 1 pulse' : 'is no pulse'} ${span}`;
    if (count && (seen.count < count.least || seen.count > count.most)) return ['count', counted];
    const unseen = (['width', 'period', 'delay'] as const).find(
      (key) => plan[key] && seen.count < (key === 'period' ? 2 : 1),
    );
    if (unseen) return [unseen, counted];
    // A missing pulse at the end breaks the period, unless a count is given: the pulses may then be a burst that ends
    // early on purpose.
    if (!count && this.isAbove('period', window.to - seen.rose))
      return ['period', `after the one at ${this.shown(seen.rose)} there is none up to ${this.shown(window.to)}`];
    const share = seen.highTime / (window.to - window.from);
    return duty && (share < duty.least - ROUNDING || share > duty.most + ROUNDING)
      ? ['duty', `it is ${Number(share.toPrecision(6))} ${span}`]
      : undefined;
  }

  /** Adds up the time that the wire was high. Call it before the level changes. */
  private sumHighTime(): void {
    const { seen, level, window } = this;
    const now = this.context.now();
    if (level.isHigh) seen.highTime += Math.max(0, Math.min(now, window.to) - Math.max(seen.summedTo, window.from));
    seen.summedTo = now;
  }

  private isAbove(key: TimeKey, periods: number): boolean {
    const range = this.plan[key];
    return range !== undefined && periods > roundedUp(range.most, this.context.hertz);
  }

  private fits(key: TimeKey, periods: number): boolean {
    const range = this.plan[key];
    return !range || (!this.isAbove(key, periods) && periods >= roundedDown(range.least, this.context.hertz));
  }

  private shown(periods: number): string {
    return formatExactDuration(periods / this.context.hertz);
  }

  private fail(key: keyof PulseRanges, found: string): void {
    const { wire, after, [key]: range } = this.plan;
    const origin = key === 'delay' && after ? ` from an edge of ${nameOf(after)}` : '';
    const message = `Expected the pulses on ${nameOf(wire)} to have a ${key} of ${range?.text}${origin}, but ${found}`;
    this.context.progress.decide({ message });
  }
}

export function measure(plan: PulsePlan, window: TimeWindow, hertz: number): TimedClaim {
  return {
    window,
    grace: plan.width && roundedUp(plan.width.most, hertz) + 1,
    build: (context) => new PulseCheck(plan, window, context),
  };
}
