import { Eye } from '../eye';
import { choice, optional, upTo, wireList } from '../fields';
import { partType } from '../part';

const POINT = 0x80;
/** After the eight segments, each digit's eye has a light for the digit being selected. */
const SELECTED = 8;
const SLICES = 10;

/** The segments of each character. 7 and 9 are drawn in two ways. A 6 without its top is a b. */
const SHAPES = `0:abcdef 1:bc 2:abdeg 3:abcdg 4:bcfg 5:acdfg 6:acdefg 7:abc 7:abcf 8:abcdefg 9:abcdfg 9:abcfg
  A:abcefg b:cdefg C:adef c:deg d:bcdeg E:adefg F:aefg G:acdef H:bcefg h:cefg J:bcde L:def n:ceg o:cdeg P:abefg r:eg
  t:defg U:bcdef u:cde y:bcdfg -:g _:d =:dg °:abfg`;

function characterOf(pattern: number): string {
  const segments = [...'abcdefg'].filter((_, bit) => (pattern >> bit) & 1).join('');
  const shape = SHAPES.split(/\s+/).find((entry) => entry.slice(2) === segments);
  return (segments === '' ? ' ' : (shape?.[0] ?? '?')) + (pattern & POINT ? '.' : '');
}

export const sevenSegment = partType({
  type: 'seven-segment',
  about: 'A seven-segment display of one digit, or several that are multiplexed',
  usualId: 'digits',
  showsText: true,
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
  build({ segments, digits, common }, { nets, hertz, now }) {
    const lighting = common === 'cathode' ? 1 : 0;
    const eyes = Array.from({ length: Math.max(1, digits.length) }, () => new Eye(hertz, SELECTED + 1, SLICES));
    nets.listen([...segments, ...digits], () => {
      const time = now();
      let lit = 1 << SELECTED;
      for (let bit = 0; bit < segments.length; bit++) if (nets.power(segments[bit]) === lighting) lit |= 1 << bit;
      for (let index = 0; index < eyes.length; index++)
        eyes[index].see(time, digits.length === 0 || nets.power(digits[index]) === 1 - lighting ? lit : 0);
    });
    // Firmware often sets the segments a moment before it changes the digit, so brief light does not count.
    const patterns = (): number[] =>
      eyes.map((eye) => {
        const shares = eye.shares(now());
        return segments.reduce((all, _, bit) => (shares[bit] > shares[SELECTED] / 2 ? all | (1 << bit) : all), 0);
      });
    const text = (): string => patterns().map(characterOf).join('');
    return {
      state: eyes.map((eye) => eye.state),
      view: () => ({ type: 'seven-segment', patterns: patterns(), text: text() }),
      report: () => ({ text: text() }),
    };
  },
});
