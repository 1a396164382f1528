import type { ProgramFacts } from './program-facts';
import type { Random } from './random';

const LINE_ENDS = ['\r', '\n'];
const LONGEST = 80;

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
    const text = Array.from({ length: count }, () => this.token()).join('');
    return text.slice(0, LONGEST) + (lineEnds.length > 0 && random.chance(0.6) ? random.pick(lineEnds) : '');
  }

  /** With a few bytes replaced, put in or left out. */
  mutated(text: string): string {
    const { random } = this;
    let result = text;
    for (let left = random.geometric(0.5, 4); left > 0; left--) {
      const at = random.below(result.length + 1);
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

  private token(): string {
    const { random, facts } = this;
    const byte = (value: number): string => String.fromCharCode(value & 0xff);
    const make = random.weighted([
      [10, () => byte(random.pick(facts.constants))],
      [1, () => byte(random.pick(facts.constants) + random.pick([-1, 1]))],
      [4, () => String(random.below(10))],
      [2, () => random.pick([...'ABCDEF '])],
      [1, () => String(random.pick([...facts.constants, 255, 256, 999]))],
      [facts.words.length > 0 ? 2 : 0, () => random.pick(facts.words)],
      [2, () => byte(random.below(0x100))],
    ]);
    return make();
  }
}
