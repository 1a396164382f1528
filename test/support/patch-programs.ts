import fc from 'fast-check';
import { portGroup } from '../../core/devices/signals';
import { boot } from './programs';
import { IDIOMS, LIBRARY } from './table-programs';

// Programs whose sources name every address, distance and length, so that they stay right under any edit.
// Port A reads FFh by its pull-ups, which the analysis cannot know.

const pick = (index, mask) => `ld a,dra / subi a,${0xff - index} / andi a,${mask}`;
const texts = (t, words) => words.map((word, index) => `${t}_${index} .asciz "${word}"`).join('\n');
const each = (words, entry) => words.map((_, index) => entry(index)).join(',');
const inWindow = (data) => `\t.window fit\n${data} / .windowend`;
const apart = (t, words) => words.map((word, index) => inWindow(`${t}_${index} .asciz "${word}"`)).join('\n');
const pairs = (t, words) => `${t} .byte ${each(words, (index) => `${t}_${index}.w,${t}_${index}.d`)}`;
const LOAD_PAIR = 'ld a,(y) / ld window,a / inc y / ld a,(y) / ld place,a';

/** Each gives code and data, from a name, four words, some bytes and an index below four. */
const KINDS = {
  'pairs of .w and .d': (t, words, _, i) => [
    `${pick(i, 3)} / sla a / addi a,${t}.d / ld y,a / ldi drwr,${t}.w / ${LOAD_PAIR} / call print_v`,
    `${inWindow(pairs(t, words))}\n${apart(t, words)}`,
  ],
  'pairs with no bound': (t, words, _, i) => [
    `ld a,dra / subi a,${0xff - i} / sla a / addi a,${t}.d / ld y,a / ldi drwr,${t}.w / ${LOAD_PAIR} / call print_v`,
    `${inWindow(pairs(t, words))}\n${apart(t, words)}`,
  ],
  'pairs to texts across windows': (t, words, _, i) => [
    `${pick(i, 3)} / sla a / addi a,${t}.d / ld y,a / ldi drwr,${t}.w / ${LOAD_PAIR} / call print_on`,
    `${inWindow(pairs(t, words))}\n${texts(t, words)}`,
  ],
  'pairs in a computed window': (t, words, _, i) => [
    `ldi a,${t}.w-1 / inc a / ld drwr,a / ${pick(i, 3)} / sla a / addi a,40h / ld y,a / ${LOAD_PAIR} / call print_on`,
    `\t.block (64-$%64)%64\n${pairs(t, words)}\n${texts(t, words)}`,
  ],
  'two tables for .w and .d': (t, words, _, i) => [
    `${pick(i, 3)} / ld index,a / ldi drwr,${t}.w / addi a,${t}.d / ld y,a / ld a,(y) / ld window,a / ld a,index / addi a,${t}_d.d / ld y,a / ld a,(y) / ld place,a / call print_v`,
    `${inWindow(`${t} .byte ${each(words, (index) => `${t}_${index}.w`)}\n${t}_d .byte ${each(words, (index) => `${t}_${index}.d`)}`)}\n${apart(t, words)}`,
  ],
  'a table of .d': (t, words, _, i) => [
    `${pick(i, 3)} / addi a,${t}.d / ld x,a / ldi drwr,${t}.w / ld a,(x) / ld x,a / call print`,
    inWindow(`${t} .byte ${each(words, (index) => `${t}_${index}.d`)}\n${texts(t, words)}`),
  ],
  'a table of offsets': (t, words, _, i) => [
    `${pick(i, 3)} / addi a,${t}.d / ld x,a / ldi drwr,${t}.w / ld a,(x) / addi a,${t}_0.d / ld x,a / call print`,
    inWindow(`${t} .byte ${each(words, (index) => `${t}_${index}-${t}_0`)}\n${texts(t, words)}`),
  ],
  'an offset': (t, words, _, i) => [
    `ldi index,${t}_${i}-${t}_0 / ldi drwr,${t}_0.w / ld a,index / addi a,${t}_0.d / ld x,a / call print`,
    inWindow(texts(t, words)),
  ],
  'an offset that is also shown': (t, words, _, i) => [
    `ldi a,${t}_${i}-${t}_0 / call send / ldi drwr,${t}_0.w / addi a,${t}_0.d / ld x,a / call print`,
    inWindow(texts(t, words)),
  ],
  'the text after the one before': (t, words) => [
    `ldi drwr,${t}_0.w / ldi x,${t}_0.d / call print / inc x / call print`,
    inWindow(texts(t, words)),
  ],
  'a counted text': (t, words) => [
    `ldi drwr,${t}.w / ldi x,${t}.d / ldi v,${t}_end-${t} / call some`,
    inWindow(`${t} .ascii "${words[0]}"\n${t}_end`),
  ],
  'a table from a character': (t, _, bytes, i) => [
    `${pick(i, 3)} / addi a,'0' / ld index,a / ldi drwr,${t}.w / ld a,index / addi a,${t}.d-'0' / ld x,a / ld a,(x) / call send`,
    inWindow(`${t} .byte ${bytes}`),
  ],
  'a leap over code': (t, _, bytes) => [
    `ldi drwr,${t}.w / ldi x,${t}.d / ld a,(x) / call send / ld a,x / addi a,${t}_far-${t} / ld x,a / ld a,(x) / call send / ldi prpr,${t}_code.p / call ${t}_code`,
    inWindow(`${t} .byte ${bytes.slice(0, 2)}\n${t}_code inc spare / ret\n${t}_far .byte ${bytes}`),
  ],
  'a computed window': (t, _, bytes, i) => [
    `${pick(i & 1, 1)} / addi a,${t}.w / ld drwr,a / ld a,${0x40 + i} / call send`,
    `\t.block (64-$%64)%64\n${t} .byte ${bytes} / .block 64-$%64 / .byte ${bytes.toReversed()}`,
  ],
  ...Object.fromEntries(
    ['indexed', 'indexed from one', 'base first', 'indexed by a pin'].map((name) => [
      name,
      (t, _, bytes, i) => [IDIOMS[name](t, bytes, i)[0], inWindow(`${t} .byte ${bytes}`)],
    ]),
  ),
  ...Object.fromEntries(
    ['text', 'text with its window in A', 'text by variables', 'text after a join'].map((name) => [
      name,
      (t, words) => [IDIOMS[name](t)[0], inWindow(`${t} .asciz "${words[0]}"`)],
    ]),
  ),
};

const PRINT_ON = `
print_on ld a,window / ld drwr,a / ld a,place / ld y,a / ld a,(y) / jrnz print_1 / ret
print_1 call send / inc place / jrr 7,place,print_on / ldi place,40h / inc window / jp print_on`;

const part = fc.record({
  kind: fc.constantFrom(...Object.keys(KINDS)),
  words: fc.array(fc.stringMatching(/^[A-Za-z]{4,10}$/), { minLength: 4, maxLength: 4 }),
  bytes: fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 0xff)), { minLength: 4, maxLength: 12 }),
  index: fc.nat(3),
  isBesideCode: fc.boolean(),
});

function sourceOf({ parts, padding, dataAt }) {
  const made = parts.map(({ kind, words, bytes, index }, number) => KINDS[kind](`t${number}`, words, bytes, index));
  const data = (isBesideCode, number) => (parts[number].isBesideCode === isBesideCode ? made[number][1] : '');
  return [
    '\t.vers "st6230"\nindex .def 84h\nwindow .def 85h\nplace .def 86h\nspare .def 87h',
    `\t.org ${0x880 + padding}`,
    'reset ldi ddrb,0ffh / ldi orb,0ffh / ldi ddrc,10h / ldi orc,10h / reti',
    ...made.map((_, number) => `\tinc spare / call read${number}`),
    'done jp done',
    PRINT_ON,
    LIBRARY,
    ...made.map(([code], number) => `read${number} inc spare / ${code} / ret\n${data(true, number)}`),
    dataAt ? `\t.org ${dataAt}` : '',
    ...made.map((_, number) => data(false, number)),
    '\t.org 0ffch / reti / nop / jp reset\n',
  ]
    .join('\n')
    .replaceAll(' / ', '\n\t');
}

export const patchProgram = fc
  .record({
    parts: fc.array(part, { minLength: 1, maxLength: 4 }),
    padding: fc.nat(63),
    dataAt: fc.constantFrom(0, 0x400, 0x1810),
  })
  .map(sourceOf);

/** Port B at each pulse on PC4. */
export function sent(source) {
  const { changes } = boot(Buffer.from(source)).runFor(0.03);
  const [portB, strobe] = [8 * portGroup('B'), 8 * portGroup('C') + 4];
  const bytes = [];
  let port = 0xff;
  for (const { signal, level } of changes) {
    const bit = signal - portB;
    if (bit >= 0 && bit < 8) port = (port & ~(1 << bit)) | ((level & 1) << bit);
    if (signal === strobe && level === 1) bytes.push(port);
  }
  return bytes;
}
