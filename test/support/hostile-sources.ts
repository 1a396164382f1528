import { LIMITS } from '../../core/text/limits';

const times = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');
const alone = (text) => ({ 'main.asm': text });

/** Programs that pass a limit, each as its files. The tests check the error, and the benchmark the time and memory. */
export const HOSTILE_SOURCES = {
  'a huge file': () => alone(`;${'x'.repeat(99)}\n`.repeat(LIMITS.fileBytes / 100)),
  'too many lines': () => alone('\n'.repeat(LIMITS.lines + 1)),
  'too many tokens': () => alone(`\t.byte 1${',1'.repeat(1000)}\n`.repeat(1500)),
  'a long line': () => alone(`\t.byte ${'1+'.repeat(LIMITS.lineLength)}1`),
  'deep parentheses': () => alone(`\t.byte ${'('.repeat(1000)}1${')'.repeat(1000)}`),
  'a long run of signs': () => alone(`\t.byte ${'-'.repeat(2000)}1`),
  'a long sum': () => alone(`\t.byte ${'0+'.repeat(1000)}1`),
  'a long chain of definitions': () =>
    alone(`${times(20_000, (index) => `n${index} .equ n${index + 1}`)}\nn20000 .equ 1`),
  'deep includes': () => ({
    ...alone('\t.input "0.inc"'),
    ...Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`${index}.inc`, `\t.input "${index + 1}.inc"`])),
  }),
  'includes that double': () => ({
    ...alone('\t.input "0.inc"'),
    ...Object.fromEntries(
      Array.from({ length: 30 }, (_, index) => [
        `${index}.inc`,
        index === 29 ? '' : `\t.input "${index + 1}.inc"\n`.repeat(2),
      ]),
    ),
  }),
  'a macro that never ends': () => alone('\t.macro m\n\tm\n\tm\n\t.endm\n\tm'),
  'macros that double': () =>
    alone(
      `\t.macro m0\n\tnop\n\t.endm\n${times(40, (index) => `\t.macro m${index + 1}\n\tm${index}\n\tm${index}\n\t.endm`)}\n\tm40`,
    ),
  'an argument that doubles': () => alone('\t.macro m p\n\tm p+p+p+p\n\t.endm\n\tm 1'),
  'a name that doubles': () => alone("\t.macro m p\n\tm p'p\n\t.endm\n\tm q"),
  'a string that doubles': () =>
    alone(
      `\t.macro m0 s\n\t.ascii s,s,s,s\n\t.endm\n${times(20, (index) => `\t.macro m${index + 1} s\n\tm${index} s\n\tm${index} s\n\t.endm`)}\n\tm20 "${'x'.repeat(4000)}"`,
    ),
};
