import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare } from '../../../core/comparison/comparison';
import { disassemble } from '../../../core/disassembler/disassemble';
import { readImage } from '../../../core/image/read-image';
import { programFromAssembly, programFromImage } from '../../../core/program/program';
import { FORMATS, romOf } from '../../support/dumps';
import { sent } from '../../support/patch-programs';
import { analyse, boot, build, buildClean, errors, ROOT, withVectors } from '../../support/programs';
import { tableProgram } from '../../support/table-programs';

const fixture = (name) => readFileSync(path.join(ROOT, 'test/fixtures', name));
const listingOf = (source) => {
  const { image, device } = buildClean(source);
  return disassemble(programFromImage(image, device));
};

function dumped(assembly, format, fill) {
  const { image, warnings } = readImage(FORMATS[format](romOf(assembly, fill), 0x80), assembly.device);
  expect(warnings).toEqual([]);
  return programFromImage(image, assembly.device);
}

/** Before one of the instructions outside the vectors. */
function withNop(listing, choice) {
  const places = [...listing.matchAll(/^(\w*) +(?=[a-z].*; (?!0FF)[\dA-F]{4} {2})/gm)];
  const { index, 0: start } = places[choice % places.length];
  return `${listing.slice(0, index + start.length)}nop\n ${listing.slice(index + start.length)}`;
}

it('a dump in any format, with either fill, does the same after a NOP anywhere', () => {
  const nops = fc.array(fc.nat(), { minLength: 3, maxLength: 3 });
  fc.assert(
    fc.property(
      tableProgram,
      fc.constantFrom(...Object.keys(FORMATS)),
      fc.constantFrom(0, 0xff),
      nops,
      ({ source, expected }, format, fill, choices) => {
        const assembly = buildClean(source);
        const dump = dumped(assembly, format, fill);
        const listing = disassemble(dump);
        const rebuilt = buildClean(Buffer.from(listing)).image;
        expect(
          Buffer.from(rebuilt.bytes).equals(dump.image.bytes) &&
            Buffer.from(rebuilt.written).equals(dump.image.written),
        ).toBe(true);
        // An index with no bound may reach all the data of its window, which then cannot move apart.
        const isOpenEnded = source.includes('ld a,dra');
        if (isOpenEnded && listing.includes('pinned')) {
          for (const patch of choices.map((choice) => withNop(listing, choice)))
            if (errors(build(Buffer.from(patch))).length === 0) expect(sent(patch)).toEqual(expected);
          return;
        }
        expect(listing).not.toContain('pinned');
        expect(compare(programFromAssembly(assembly), dump).differences).toEqual([]);
        for (const choice of choices) expect(sent(withNop(listing, choice))).toEqual(expected);
        const patched = programFromAssembly(buildClean(Buffer.from(withNop(listing, choices[0]))));
        const { differences } = compare(dump, programFromImage(patched.image, dump.device));
        // A table with no known end owns the rest of its window, so new fill there does change what it may read.
        expect(
          differences.filter(({ second }) => !(isOpenEnded && second.every(({ text }) => text.startsWith('.')))),
        ).toMatchObject([{ first: [], second: [{ text: 'nop' }] }]);
      },
    ),
    { numRuns: 40 },
  );
}, 300_000);

describe.each(['firmware/clock.asm', 'firmware/lamp.asm', 'firmware/uart-echo.asm', 'analysis/boiler.asm'])(
  'the dump of %s',
  (name) => {
    it.each([0, 0xff])('draws no warning with the fill %d, and has nothing pinned', (fill) => {
      const listing = disassemble(dumped(buildClean(fixture(name)), 'raw', fill));
      expect([
        analyse(Buffer.from(listing)).warnings,
        listing.match(/pinned.*/g),
        listing.match(/\.fill/g).length <= 2,
      ]).toEqual([[], null, true]);
    });
  },
);

it('finds a table after the code by its label', () => {
  const patched = listingOf(fixture('dumps/table-after-code.asm')).replace(/ reti .*/, ' reti\n nop');
  expect(boot(Buffer.from(patched)).runFor(0.001).peek(0xff)).toBe(0x5b);
});

const PRINTER = `ldi ddrb,0ffh / ldi orb,0ffh / ldi ddrc,10h / ldi orc,10h / reti
BODY
done    jp done
print   ld a,(x) / jrz printed / ld drb,a / ldi drc,10h / ldi drc,0 / inc x / jp print
printed ret`;
const printer = (body, data) => `\t.vers "st6225"\n${withVectors(`${PRINTER.replace('BODY', body)}\n${data}`)}`;

it('finds later texts after one is lengthened, also past the end of the window', () => {
  const body = ['one', 'two', 'three'].map((name) => `\tldi drwr,${name}.w / ldi x,${name}.d / call print`).join('\n');
  const listing = listingOf(
    printer(body, '\t.org 900h\none .asciz "first"\ntwo .asciz "second"\nthree .asciz "third"'),
  );
  for (const longer of ['the first', 'the first of three texts, and now by far the longest one'])
    expect(String.fromCharCode(...sent(listing.replace('"first"', `"${longer}"`)))).toBe(`${longer}secondthird`);
});

it.each([
  [
    'a window that is stepped',
    'ldi a,list.w-1 / inc a / ld drwr,a / ldi x,words.d / call print',
    /the read at \w+ may reach it/,
  ],
  [
    'an address whose bits are tested',
    'ldi drwr,words.w / ldi x,words.d / jrs 5,x,done / call print',
    /used as a number/,
  ],
  ['an address that is computed', 'ldi drwr,words.w / ldi a,~words.d / com a / ld x,a / call print', /may reach it/],
])('pins data that is reached by %s, and says why', (_, body, reason) => {
  const listing = listingOf(printer(`\t${body}`, '\t.org 900h\nlist .byte words.d\nwords .asciz "words"'));
  expect(listing).toMatch(new RegExp(`\\.org 90[01]h +; pinned: .*${reason.source}`));
  expect(String.fromCharCode(...sent(withNop(listing, 0)))).toBe('words');
});

it.each([
  ['an address from a table', 'ldi drwr,list.w / ld a,list.d / ld x,a / call print', '.byte data_901.d'],
  [
    'a constant that looks like a variable',
    'ldi drwr,words.w / ldi a,0b0h / com a / com a / addi a,words.d+50h / ld x,a / ld a,(x) / ldi x,words.d / call print',
    'addi a,data_901.d+80',
  ],
])('lets data move that is reached by %s', (_, body, reference) => {
  const listing = listingOf(printer(`\t${body}`, '\t.org 900h\nlist .byte words.d\nwords .asciz "words"'));
  expect(listing).toContain(reference);
  expect(String.fromCharCode(...sent(listing.replace('.org 900h', '.org 0a13h')))).toBe('words');
});

it.each([
  ['in one window', '', 'addi a,places.d'],
  ['in two windows', '\t.org 940h', 'ldi drwr,places.w / addi a,places.d'],
])('recovers a table of .w and one of .d %s', (_, gap, second) => {
  const listing = listingOf(
    printer(
      `\tld a,dra / andi a,1 / ld v,a / ldi drwr,windows.w / addi a,windows.d / ld y,a / ld a,(y) / ld w,a
\tld a,v / ${second} / ld y,a / ld a,(y) / ld x,a / ld a,w / ld drwr,a / call print`,
      `\t.org 900h\nwindows .byte one.w,two.w\n${gap}\nplaces .byte one.d,two.d\n\t.org 0a30h\none .asciz "first"\ntwo .asciz "second"`,
    ),
  );
  expect(listing).toMatch(/data_A30\.w[^]*data_A36\.w[^]*data_A30\.d[^]*data_A36\.d/);
  expect(String.fromCharCode(...sent(listing.replace('"first"', '"first of the two"')))).toBe('second');
});

it('takes a byte for an entry where an index leaps to it, though it looks like part of a text', () =>
  expect(
    listingOf(
      printer(
        '\tldi drwr,list.w / clr a / jrr 0,dra,go / ldi a,rest-list\ngo addi a,list.d / ld x,a / ld a,(x) / ld x,a / call print',
        '\t.org 900h\nlist .byte one.d\none .ascii "first"\nrest .byte two.d\ntwo .asciz "second"',
      ),
    ).split('.vers')[0],
  ).toMatch(/900h-\w+ must stay in place(?![^]*takes no address)/));

it('states what it assumes of a read with its place, and nothing where all is checked', () => {
  const top = (mask) =>
    listingOf(
      printer(
        `\tldi drwr,list.w / ld a,dra / andi a,${mask} / addi a,list.d / ld x,a / ld a,(x) / ld x,a / call print`,
        '\t.org 900h\nlist .byte one.d,two.d\none .asciz "first"\ntwo .asciz "second"',
      ),
    ).split('.vers')[0];
  // Four LDI and RETI take 13 bytes, and LDI, LD, ANDI, ADDI and LD take 10.
  expect(top(3)).toMatch(/could not be checked.*\n.*The read at 897h takes no address from 902h-903h\./);
  expect(top(1)).not.toMatch(/checked|trust/);
});

it('pins the routines that one call enters in several pages', () => {
  const listing = listingOf(`\t.vers "st6230" / .section 2 / inc v / ret / .section 3 / inc w / ret / .section 1
start reti / ldi a,2 / call far / ldi a,3 / call far / jp $
far ld prpr,a / jp 0 / .section 32 / .org 0eh / jp start`);
  expect(listing).toMatch(/pinned: PRPR[^]*inc v[^]*pinned: PRPR[^]*inc w/);
});

it.each([
  ['st6225', ''],
  ['st6230', '\t.org 1000h / .byte 1'],
])('lets the code of an %s grow where an instruction lies across 800h', (device, page) => {
  const source = printer('\tldi drwr,words.w / ldi x,words.d / call print', 'words .asciz "words"')
    .replace('880h', '7f2h')
    .replace('st6225', device);
  expect(String.fromCharCode(...sent(withNop(listingOf(source + page), 0)))).toBe('words');
});

it('follows a pointer that a handler walks', () => {
  const listing = listingOf(
    `\t.vers "st6225"\nplace .def 84h\n${withVectors(
      `ldi place,tune.d / ldi tscr,68h / ldi ior,10h / reti\nidle jp idle
tick ldi tscr,68h / ldi drwr,tune.w / ld a,place / ld x,a / ld a,(x) / jrz quiet / ld drb,a / inc place\nquiet reti\ntune .byte 1,2,3,0`,
      { '0ff2h': 'jp tick' },
    )}`,
  );
  expect(listing).toMatch(/ldi ram_84,(data_\w+)\.d[^]*ldi drwr,\1\.w/);
});

describe('the listing of the clock', () => {
  const listing = listingOf(fixture('firmware/clock.asm'));
  // The times are those of runs: 30,714 cycles for lcdinit, and 1,238 and 24,646 for msec of 2 and of 40.
  it.each([
    /PA0-7: push-pull output\.\n.*PB0-6: push-pull output\.\n.*PB7: analog input\.\n.*PC4-5: input with pull-up, tested/,
    /Timer: reaches zero 1\.992 ms after each reload/,
    /Interrupts: timer \(#3\) enters on_timer/,
    /Watchdog: proved/,
    /Called by reset\.\n; Takes: .*\n; Changes: .*\n; Time: 30,714 cycles/,
    /Takes: a\.\n; Changes: a, v, Z, C\./,
    /A pure delay of 1,238-24,646 cycles.*\ndelay_/,
    /call delay_\w+ .* waits 40\.05 ms/,
    /ldi tscr,6bh .* ETI .* divide by 8; one count every 12 µs/,
    /ram_94 .* written by on_timer; read by sub_102/,
    /ldi x,ram_84/,
    /addi a,ram_90/,
    /ldi ram_86,data_E4A\.w/,
    /data_E00 +\.byte 3fh,06h,5bh,4fh,66h,6dh,7dh,07h/,
  ])('has %s', (pattern) => expect(listing).toMatch(pattern));
});
