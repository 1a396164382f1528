import { FLOATING } from '../devices/signals';
import { plural } from '../text/numbers';
import { formatExactDuration } from '../text/quantities';
import type { Wire } from './nets';
import type { PulseRanges } from './ranges';
import type { Harness, TimedCheck, TimedClaim, TimeWindow } from './timed';

export interface PulsePlan extends PulseRanges {
  readonly wire: Wire;
  /** The wire from whose latest edge `delay` counts. */
  readonly after: Wire | undefined;
}

type TimeKey = 'width' | 'period' | 'delay';

const NEVER = -Infinity;
/** Seconds times hertz may come out a hair beside a whole number. */
const ROUNDING = 1e-6;

const nameOf = ({ name, inverted }: Wire): string => (inverted ? `!${name}` : name);
/** Edges fall on whole oscillator periods, so a bound between two of them allows both. */
const roundedUp = (seconds: number, hertz: number): number => Math.ceil(seconds * hertz - ROUNDING);
const roundedDown = (seconds: number, hertz: number): number => Math.floor(seconds * hertz + ROUNDING);

/**
 * A wire as high or low. A floating one is low, and stays so if the program only switches the chip's pull-up on, as
 * it does by writing to an output that was left an input.
 */
class Level {
  /** `isLoose`: it floats, or only that pull-up has come since. */
  readonly state = { isHigh: false, isLoose: false, changedAt: NEVER };

  constructor(
    private readonly wire: Wire,
    private readonly harness: Harness,
  ) {}

  get isHigh(): boolean {
    return this.state.isHigh;
  }

  /** Returns whether it has an edge now. */
  follow(): boolean {
    const { state, wire, harness } = this;
    const { nets } = harness;
    const { isHigh: wasHigh, isLoose: wasLoose } = state;
    const level = nets.level(wire);
    const isOnlyPulledUp = wasLoose && nets.isWeaklyHigh(wire);
    // The chip takes its pins before the parts have power again. Those levels are as at power-on, and are no edges.
    const isPowerOn = harness.now() === 0 || (isOnlyPulledUp && !nets.isPowered);
    state.isLoose = level === FLOATING || (isOnlyPulledUp && !isPowerOn);
    state.isHigh = level === 1 && !state.isLoose;
    if (state.isHigh === wasHigh || isPowerOn) return false;
    state.changedAt = harness.now();
    return true;
  }
}

/** Holds the high pulses that begin in a window to their ranges, edge by edge. */
class PulseCheck implements TimedCheck {
  readonly state;
  /** `rose` is the start of the latest pulse in the window, and `isUnderWay` holds until its end. `delay` is -1 once judged. */
  private readonly seen = { count: 0, rose: NEVER, delay: -1, isUnderWay: false, highTime: 0, summedTo: 0 };
  private readonly level: Level;
  private readonly reference: Level | undefined;

  constructor(
    private readonly plan: PulsePlan,
    private readonly window: TimeWindow,
    private readonly harness: Harness,
  ) {
    const { wire, after } = plan;
    this.level = new Level(wire, harness);
    this.reference = after && new Level(after, harness);
    this.state = [this.seen, this.level.state, this.reference?.state];
    harness.nets.listen(after ? [wire, after] : [wire], () => this.changed());
  }

  close(): void {
    const { seen, plan, harness } = this;
    this.judgeDelay();
    this.sumHighTime();
    const problem = this.problemOfWhole();
    if (problem) return this.fail(...problem);
    if (!seen.isUnderWay || !plan.width) return harness.progress.decide();
    const sofar = harness.now() - seen.rose;
    if (this.isAbove('width', sofar))
      this.fail('width', `the one at ${this.shown(seen.rose)} has not ended after ${this.shown(sofar)}`);
  }

  private changed(): void {
    const { seen, level, window, harness } = this;
    if (harness.progress.state.phase === 'decided') return;
    const now = harness.now();
    // An edge at the very start of a pulse counts, whichever of the two is heard first.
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

  /** What shows only once the window is over. */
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
    // With a count, the pulses may be a burst that ends early on purpose.
    if (!count && this.isAbove('period', window.to - seen.rose))
      return ['period', `after the one at ${this.shown(seen.rose)} there is none up to ${this.shown(window.to)}`];
    const share = seen.highTime / (window.to - window.from);
    return duty && (share < duty.least - ROUNDING || share > duty.most + ROUNDING)
      ? ['duty', `it is ${Number(share.toPrecision(6))} ${span}`]
      : undefined;
  }

  /** Call before the level changes. */
  private sumHighTime(): void {
    const { seen, level, window } = this;
    const now = this.harness.now();
    if (level.isHigh) seen.highTime += Math.max(0, Math.min(now, window.to) - Math.max(seen.summedTo, window.from));
    seen.summedTo = now;
  }

  private isAbove(key: TimeKey, periods: number): boolean {
    const range = this.plan[key];
    return range !== undefined && periods > roundedUp(range.most, this.harness.hertz);
  }

  private fits(key: TimeKey, periods: number): boolean {
    const range = this.plan[key];
    return !range || (!this.isAbove(key, periods) && periods >= roundedDown(range.least, this.harness.hertz));
  }

  private shown(periods: number): string {
    return formatExactDuration(periods / this.harness.hertz);
  }

  private fail(key: keyof PulseRanges, found: string): void {
    const { wire, after, [key]: range } = this.plan;
    const origin = key === 'delay' && after ? ` from an edge of ${nameOf(after)}` : '';
    const message = `Expected the pulses on ${nameOf(wire)} to have a ${key} of ${range?.text}${origin}, but ${found}`;
    this.harness.progress.decide({ message });
  }
}

export function measure(plan: PulsePlan, window: TimeWindow, hertz: number): TimedClaim {
  return {
    window,
    grace: plan.width && roundedUp(plan.width.most, hertz) + 1,
    build: (harness) => new PulseCheck(plan, window, harness),
  };
}
