import fc from 'fast-check';
import { expect, it } from 'vitest';
import { formatSource } from '../../../core/editing/format';
import { applyEdits } from '../../../core/editing/text-edit';
import { build, errors, fixture } from '../../support/programs';

function format(text) {
  const assembly = build(Buffer.from(text));
  return applyEdits(text, formatSource(assembly.files.get('main.asm'), assembly));
}

it.each([
  ['  ld   a , x  \nloop   jp loop;c', '  ld a,x\nloop jp loop              ;c'],
  ['\tnop\n  l:   ldi a, 1 + 2 ; c\r\n', '\tnop\nl:\tldi a,1 + 2\t\t; c\r\n'],
  ['\tnop\n .ascii  "a;b , c"  ;d', '\tnop\n\t.ascii "a;b , c"\t;d'],
  ['\tnop\nADD A,22h\nres   jp res', '\tnop\n\tADD A,22h\nres\tjp res'],
  ['\tnop\n   ; kept\n .title  a ,  b\n\x1a   x', '\tnop\n   ; kept\n\t.title a ,  b\n\x1a   x'],
  [
    '\tnop\n  ldi  dr\'p,1\n  .ascii  "open\ncall  maybe_a_macro',
    '\tnop\n  ldi  dr\'p,1\n  .ascii  "open\ncall  maybe_a_macro',
  ],
  ['\tnop\nmove  cnt,85h', '\tnop\nmove  cnt,85h'],
])('formats %j', (text, expected) => expect(format(text)).toBe(expected));

it.each([
  [
    'blanks',
    `
        ldi a,1     ; a comment that
                    ; goes on
        ; about the next line
        nop`,
    `
        ldi a,1                 ; a comment that
                                ; goes on
        ; about the next line
        nop`,
  ],
  ['tabs', '\tldi a,1\t; one\n\t\t; two\n\t\t  ; three', '\tldi a,1\t\t\t; one\n\t\t\t\t; two\n\t\t\t\t; three'],
])('keeps a trailing comment that goes on in one column, with %s', (_, text, expected) =>
  expect([format(text), format(expected)]).toEqual([expected, expected]),
);

it('leaves a tidy file as it is', () =>
  expect(format(fixture('sums.asm').toString())).toBe(fixture('sums.asm').toString()));

it('keeps the bytes and all but the blanks, and is idempotent', () => {
  const blank = fc.constantFrom(' ', '\t', '   ', '\t\t ');
  const statement = fc.constantFrom(
    'nop',
    'ret',
    'wait',
    'ld a,x',
    'inc x',
    'jp wait',
    'jp $',
    "cpi a,';'",
    '.ascii "a ;, b"',
    'm 1,2',
    'm ,',
    '.byte 1,2',
    '.ifc eq 0',
    '.endc',
    '',
    'ldi a,(1',
    "x'y",
  );
  const line = fc
    .tuple(
      fc.constantFrom('', '', ' ', 'wait ', 'l ', 'a_very_long_label ', ' k: ', '?q '),
      statement,
      fc.constantFrom('', ' ; c  ', ';c'),
      blank,
    )
    .map(([label, text, comment, gap]) =>
      (label + text)
        .replace(/"[^"]*"|'.'| |,/g, (part) => (part === ' ' ? gap : part === ',' ? `${gap},${gap}` : part))
        .concat(comment),
    );
  fc.assert(
    fc.property(fc.array(line, { maxLength: 12 }), fc.constantFrom('\n', '\r\n'), (body, end) => {
      const text = ['\t.macro m p,q', ' .byte p+0,q+0', '\t.endm', ...body].join(end);
      const once = format(text);
      const [before, after] = [text, once].map((source) => build(Buffer.from(source)));
      expect([format(once), once.replace(/[ \t]/g, '')]).toEqual([once, text.replace(/[ \t]/g, '')]);
      expect([after.statements.map(({ bytes }) => bytes), errors(after).length]).toEqual([
        before.statements.map(({ bytes }) => bytes),
        errors(before).length,
      ]);
    }),
    { numRuns: 600 },
  );
});
