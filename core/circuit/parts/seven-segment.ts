import { formatDuration } from '../../text/quantities';
import { BrightnessAverager, PERSISTENCE_SECONDS } from '../brightness-averager';
import { choice, optional, upTo, wireList } from '../fields';
import { partType } from '../part';
import { FrameMeter } from './frame-meter';

const POINT = 0x80;
/** Each digit's averager has a ninth light after the eight segments, which is on while the digit is selected. */
const SELECTED = 8;
const SLICE_SECONDS = 0.002;
const LONGEST_FRAME_SECONDS = 0.06;
/** Enough slices for two of the longest frames, plus one that is only partly inside the averaging time. */
const SLICES = 61;
/** A scan at 50 Hz that runs a little slow is not called flicker. */
const FLICKER_SECONDS = 1.05 * PERSISTENCE_SECONDS;
/** A segment that is on for less than this share of the time is too faint to read. */
const FAINTEST = 0.005;

/** The segments of each character. 7 and 9 are drawn in two ways. A 6 without its top is a b. */
const SHAPES = `0:abcdef 1:bc 2:abdeg 3:abcdg 4:bcfg 5:acdfg 6:acdefg 7:abc 7:abcf 8:abcdefg 9:abcdfg 9:abcfg
  A:abcefg b:cdefg C:adef c:deg d:bcdeg E:adefg F:aefg G:acdef H:bcefg h:cefg J:bcde L:def n:ceg o:cdeg P:abefg r:eg
  t:defg U:bcdef u:cde y:bcdfg -:g _:d =:dg °:abfg`;

function characterOf(pattern: number): string {
  const segments = [...'abcdefg'].filter((_, bit) => (pattern >> bit) & 1).join('');
  const shape = SHAPES.split(/\s+/).find((entry) => entry.slice(2) === segments);
  return (segments === '' ? ' ' : (shape?.[0] ?? '?')) + (pattern & POINT ? '.' : '');
}

/**
 * The lit segments of each digit, from the share of time that each was on. Firmware often sets the segments a moment
 * before it changes the digit, so light that is faint beside the rest does not count.
 */
function patternsOf(digits: readonly (readonly number[])[]): number[] {
  const peaks = digits.map((shares) => Math.max(...shares.slice(0, SELECTED)));
  const brightest = Math.max(...peaks);
  return digits.map((shares, digit) => {
    const peak = peaks[digit];
    const isLit = peak > shares[SELECTED] / 2 || (peak > brightest / 3 && peak > FAINTEST);
    const bits = shares.slice(0, SELECTED).map((share, bit) => (isLit && share > peak / 2 ? 1 << bit : 0));
    return bits.reduce((all, bit) => all | bit);
  });
}

export const sevenSegment = partType({
  type: 'seven-segment',
  about: 'A seven-segment display of one digit, or several that are multiplexed',
  usualId: 'digits',
  showsText: true,
  textFades: true,
  fields: {
    segments: wireList('segments a to g, then the point if it is wired', [7, 8], (index) => 'abcdefg'[index] ?? 'dp'),
    digits: optional(
      wireList(
        'the common wire of each digit from the left, or none for a single digit',
        upTo(16, 0),
        (index) => `${index + 1}`,
      ),
      [],
    ),
    common: optional(choice('what the segments of a digit share', ['cathode', 'anode']), 'cathode'),
  },
  build({ segments, digits, common }, { nets, hertz, now, misuse }) {
    const lighting = common === 'cathode' ? 1 : 0;
    const lights = SELECTED + 1;
    const averagers = Array.from(
      { length: Math.max(1, digits.length) },
      () => new BrightnessAverager(hertz, lights, SLICES, SLICES * SLICE_SECONDS),
    );
    const meter = new FrameMeter(averagers.length * lights, LONGEST_FRAME_SECONDS * hertz);
    const frameSeconds = (): number => meter.frame(now()) / hertz;
    const describeFlicker = (): string =>
      `flickers: a frame takes ${formatDuration(frameSeconds())}, and the eye needs one in ${formatDuration(PERSISTENCE_SECONDS)}.`;
    nets.listen([...segments, ...digits], () => {
      const time = now();
      let pattern = 1 << SELECTED;
      for (let bit = 0; bit < segments.length; bit++) if (nets.power(segments[bit]) === lighting) pattern |= 1 << bit;
      for (let index = 0; index < averagers.length; index++) {
        const lit = digits.length === 0 || nets.power(digits[index]) === 1 - lighting ? pattern : 0;
        for (let rest = averagers.length > 1 ? lit & ~averagers[index].state.lit : 0; rest !== 0; rest &= rest - 1)
          meter.onset(time, index * lights + 31 - Math.clz32(rest & -rest));
        averagers[index].setLit(time, lit);
      }
      if (frameSeconds() > FLICKER_SECONDS) misuse('flicker', describeFlicker);
    });
    const patterns = (): number[] => {
      // Average over at least two whole frames, so that a piece of a third cannot make one segment twice as bright as
      // another.
      const slices = Math.max(PERSISTENCE_SECONDS / SLICE_SECONDS, Math.ceil((2 * frameSeconds()) / SLICE_SECONDS) + 1);
      return patternsOf(averagers.map((averager) => averager.dutyCycles(now(), Math.min(slices, SLICES))));
    };
    const text = (): string => patterns().map(characterOf).join('');
    return {
      state: [meter.state, ...averagers.map((averager) => averager.state)],
      view: () => ({
        type: 'seven-segment',
        patterns: patterns(),
        text: text(),
        flickers: frameSeconds() > FLICKER_SECONDS,
      }),
      report: () => ({ text: text() }),
    };
  },
});
