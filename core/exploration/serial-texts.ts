import { hexDigits } from '../text/numbers';
import type { ProgramFacts } from './program-facts';
import type { Random } from './random';

const LINE_ENDS = ['\r', '\n'];
const LONGEST = 80;
/** A character mostly stays what it is to the program when another of its class takes its place. */
const CHARACTER_CLASSES = ['0123456789ABCDEF', 'abcdef0123456789'];

/** Makes up bytes to send, mostly from those that the program compares with and the words in its ROM. */
export class SerialTexts {
  private readonly lineEnds: readonly string[];

  constructor(
    private readonly facts: ProgramFacts,
    private readonly random: Random,
  ) {
    this.lineEnds = LINE_ENDS.filter((end) => facts.constants.includes(end.charCodeAt(0)));
  }

  fresh(): string {
    const { random, lineEnds } = this;
    const count = random.chance(0.04) ? random.below(LONGEST) + 1 : random.geometric(0.65, 8);
    const text =
      this.facts.words.length > 0 && random.chance(0.2)
        ? this.command()
        : Array.from({ length: count }, () => this.token()).join('');
    return text.slice(0, LONGEST) + (lineEnds.length > 0 && random.chance(0.6) ? random.pick(lineEnds) : '');
  }

  /** With a few bytes replaced, put in or left out. */
  mutated(text: string): string {
    const { random } = this;
    let result = text;
    for (let left = random.geometric(0.5, 4); left > 0; left--) {
      const at = random.below(result.length + 1);
      const kind = CHARACTER_CLASSES.find((characters) => at < result.length && characters.includes(result[at]));
      if (kind && random.chance(0.5)) {
        result = result.slice(0, at) + random.pick([...kind]) + result.slice(at + 1);
        continue;
      }
      const [removed, added] = random.pick([
        [0, 1],
        [0, 1],
        [1, 1],
        [1, 1],
        [1, 0],
      ]);
      result = result.slice(0, at) + (added ? this.token() : '') + result.slice(at + removed);
    }
    return result.slice(0, LONGEST + 1) || this.token();
  }

  /** A word of the program's, perhaps with a number. */
  private command(): string {
    const { random, facts } = this;
    const separator = random.pick(['', ...[...' =,:'].filter((mark) => facts.constants.includes(mark.charCodeAt(0)))]);
    return random.pick(facts.words) + (random.chance(0.6) ? separator + this.number() : '');
  }

  private number(): string {
    const { random, facts } = this;
    const value = random.chance(0.5) ? random.pick([...facts.constants, 255, 256, 999]) : random.below(0x100);
    return random.chance(0.6) ? String(value) : hexDigits(value);
  }

  private token(): string {
    const { random, facts } = this;
    const byte = (value: number): string => String.fromCharCode(value & 0xff);
    const make = random.weighted([
      [10, () => byte(random.pick(facts.constants))],
      [1, () => byte(random.pick(facts.constants) + random.pick([-1, 1]))],
      [4, () => String(random.below(10))],
      [2, () => random.pick([...'ABCDEF '])],
      [3, () => this.number()],
      [facts.words.length > 0 ? 2 : 0, () => random.pick(facts.words)],
      [2, () => byte(random.below(0x100))],
    ]);
    return make();
  }
}
