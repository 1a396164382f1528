import { hexDigits } from '../text/numbers';
import type { ProgramFacts } from './program-facts';
import type { Random } from './random';

const [LONGEST, MOST_ARGUMENTS] = [80, 4];
/** How often a fresh text is, or has, each of these. */
const CHANCE_OF = { letterCommand: 0.25, wordCommand: 0.25, longText: 0.04, lineEnd: 0.6 };
/** A character mostly stays what it is to the program when another of its class takes its place. */
const CHARACTER_CLASSES = ['0123456789ABCDEF', 'abcdef0123456789'];

/** Makes up bytes to send, mostly from those that the program compares with and the words in its ROM. */
export class SerialTexts {
  private readonly lineEnds: readonly string[];
  private readonly letters: readonly string[];

  constructor(
    private readonly facts: ProgramFacts,
    private readonly random: Random,
  ) {
    this.lineEnds = this.comparedOf('\r\n');
    this.letters = this.comparedOf('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz');
  }

  fresh(): string {
    const { random, lineEnds } = this;
    if (this.letters.length > 0 && lineEnds.length > 0 && random.chance(CHANCE_OF.letterCommand))
      return this.letterCommand();
    const count = random.chance(CHANCE_OF.longText) ? random.below(LONGEST) + 1 : random.geometric(0.65, 8);
    const text =
      this.facts.words.length > 0 && random.chance(CHANCE_OF.wordCommand)
        ? this.wordCommand()
        : Array.from({ length: count }, () => this.token()).join('');
    const isEnded = lineEnds.length > 0 && random.chance(CHANCE_OF.lineEnd);
    return text.slice(0, LONGEST) + (isEnded ? random.pick(lineEnds) : '');
  }

  /** With other words, or with a few bytes replaced, put in or left out. */
  mutated(text: string): string {
    const { random } = this;
    const word = /[A-Za-z]{2,}/g;
    if (word.test(text) && this.facts.words.length > 0 && random.chance(0.25))
      return text.replace(word, () => random.pick(this.facts.words));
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
  private wordCommand(): string {
    const { random, facts } = this;
    return this.lineStart() + random.pick(facts.words) + (random.chance(0.6) ? this.separator() + this.number() : '');
  }

  /** A whole line as a monitor takes it: a letter, and a few numbers in one base. */
  private letterCommand(): string {
    const { random } = this;
    const spelt = random.chance(0.6) ? (value: number) => hexDigits(value) : String;
    // A small number is likelier to be in range.
    const number = (): string => spelt(random.below(random.pick([0x10, 0x40, 0x100])));
    const numbers = Array.from({ length: random.geometric(0.6, MOST_ARGUMENTS) }, number);
    return this.lineStart() + random.pick(this.letters) + numbers.join(this.separator()) + random.pick(this.lineEnds);
  }

  /** A line end first clears what an earlier text left behind. */
  private lineStart(): string {
    return this.random.chance(0.5) ? (this.lineEnds.at(0) ?? '') : '';
  }

  private separator(): string {
    return this.random.pick(['', ...this.comparedOf(' =,:')]);
  }

  /** Those of the characters that the program compares with. */
  private comparedOf(characters: string): string[] {
    return [...characters].filter((character) => this.facts.constants.includes(character.charCodeAt(0)));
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
