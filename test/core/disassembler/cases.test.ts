import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compare } from '../../../core/comparison/comparison';
import { disassemble } from '../../../core/disassembler/disassemble';
import { decodeAsCode } from '../../../core/editing/decode-data';
import { applyEdits } from '../../../core/editing/text-edit';
import { filledImage } from '../../../core/image/binary';
import { crcOf } from '../../../core/image/crc';
import { programFromAssembly, programFromImage } from '../../../core/program/program';
import { hexDigits } from '../../../core/text/numbers';
import { analyse, boot, build, buildClean, marks, problems, ROOT, withVectors } from '../../support/programs';

const text = (name) => readFileSync(path.join(ROOT, 'test/fixtures', name), 'utf8');
function dumpOf(source, fill = undefined) {
  const { image, device } = buildClean(source);
  return programFromImage(fill === undefined ? image : filledImage(image, device, fill), device);
}
const listingOf = (name, fill = undefined) => disassemble(dumpOf(Buffer.from(text(`dumps/${name}.asm`)), fill));
const afterReti = (listing, nops) => listing.replace(/ reti .*/, ` reti${'\n nop'.repeat(nops)}`);
const endOf = (source, address) => boot(Buffer.from(source)).runFor(0.005).peek(address);
const faults = (source) => problems(build(Buffer.from(source)).diagnostics);

describe.each([undefined, 0, 0xff])('with the fill %s', (fill) => {
  it.each([
    ['pointer-table', '"STOP"', '"STOPPED"', 0x90, 'R', /\.byte data_402\.d[^]*\.byte data_407\.d/],
    ['text-offsets', '"STOP"', '"STOPPED"', 0x90, 'N', /ldi a,data_09E-data_099/],
    ['text-pointers-break-silently', '"ONE ', '"ONE LONGER ', 0xff, 'T', /\.byte data_1810\.w,data_1810\.d/],
  ])('a longer text in %s leaves the later one alone', (name, from, to, address, letter, reference) => {
    const listing = listingOf(name, fill);
    const patched = listing.replace(from, to).replace(/(ld dra,a.*)\n.*jp .*/, '$1\n jp $');
    expect([listing, patched]).toEqual([expect.stringMatching(reference), expect.stringContaining(to)]);
    expect(String.fromCharCode(endOf(patched, address))).toBe(letter);
  });

  it('a set point is not taken for the address of a table', () => {
    const listing = listingOf('wrong-constant-relocated', fill);
    expect(listing).toMatch(/ldi ram_91,41h[^]*addi a,data_096\.d-60/);
    expect([0x90, 0x91].map((address) => endOf(afterReti(listing, 3), address))).toEqual([17, 66]);
  });

  it('code may not grow over the zeros that start a table', () =>
    expect(faults(afterReti(listingOf('leading-zeros-are-fill', fill), 50))).toContainEqual(
      expect.objectContaining({ severity: 'error', message: expect.stringContaining('To make room') }),
    ));

  it('a program that sums itself says so, and its build warns of a change', () => {
    const listing = listingOf('self-sum', fill);
    expect(listing.split('.vers')[0]).toMatch(/may read its own code, at 080h-0BFh/);
    expect([faults(listing), faults(afterReti(listing, 3))]).toMatchObject([
      [],
      [{ code: 'self-check', severity: 'warning' }],
    ]);
  });

  it('compare sees 00h against FFh in a table whose window is computed', () => {
    const source = text('dumps/compare-says-same.asm');
    const [low, high] = [source, source.replaceAll(/(\.byte \d),0,/g, '$1,0ffh,')].map((one) =>
      dumpOf(Buffer.from(one), fill),
    );
    expect(compare(low, high)).toMatchObject({ same: false, differences: [{}] });
    expect(
      compare(low, high)
        .differences.flatMap(({ second }) => second.map(({ text: line }) => line))
        .join(),
    ).toMatch(/01h,0ffh,03h.*05h,0ffh,07h/);
  });
});

it('says that a read of RAM with no bound may reach a table, and leaves its constant alone', () =>
  expect(listingOf('pinned-by-a-ram-read')).toMatch(
    /addi a,0 [^]*\.org 900h +; pinned: the read at 8B0h may reach it/,
  ));

it('sees a sum of ROM that starts in a table and runs on through the windows', () => {
  const source = `\t.vers "st6220" / .org 80h / .byte 1,2,3\nstart reti / ldi w,2 / ldi x,40h / clr v / ldi y,100
more ld a,w / ld drwr,a / ld a,(x) / add a,v / ld v,a / inc x / jrr 7,x,on / ldi x,40h / inc w
on dec y / jrz done / jp more\ndone jp done / .org 0ffeh / jp start`;
  expect(faults(afterReti(disassemble(dumpOf(source)), 1))).toMatchObject([{ code: 'self-check' }]);
});

it('names a banked variable after a stray store', () => {
  const listing = listingOf('stray-store-spoils-listing');
  expect(listing).toMatch(/^ram10_16 .*written by reset, sub_\w+; read by reset, sub_\w+$[^]*inc ram10_16/m);
});

it('shows a changed constant that is an address and also a number', () => {
  const source = withVectors('reti / ldi drwr,t.w / ldi a,t.d / ld drb,a / ld x,a / ld a,(x) / jp $\nt .byte 7');
  const { differences } = compare(dumpOf(source), dumpOf(source.replace('reti', 'reti / nop')));
  expect(differences.flatMap(({ second }) => second.map((line) => line.text))).toEqual(
    expect.arrayContaining(['nop', 'ldi a,4dh']),
  );
});

it('lets nothing move where the page of a call is not known', () => {
  const listing = disassemble(
    dumpOf(`\t.vers "st6230" / .section 2 / call back / ret / .section 3 / inc w / ret / .section 1
start reti / ld a,dra / ld prpr,a / call 0 / call back / jp $\nback ret / .section 32 / .org 0eh / jp start`),
  );
  expect([faults(listing), faults(afterReti(listing, 1))]).toMatchObject([[], [{ code: 'pinned-data' }]]);
});

describe('the guards', () => {
  const program = (guard, lines = '') => build(withVectors(`jp start\n${lines}\nt .byte 1,2,3\n\t${guard}`));
  const found = (assembly) => marks(assembly, problems(assembly.diagnostics));

  it('use the CRC whose check value is 29B1h', () => expect(crcOf(Buffer.from('123456789'))).toBe(0x29b1));

  it.each([
    ['.pin 885h', ['pinned-data@.pin 885h']],
    ['.pin t+3', []],
    ['.reserve 885h,8ffh', ['pinned-data@.byte 1,2,3']],
    // The CRC of 01 02 03.
    ['.crc 882h,884h,0adadh', ['self-check@0adadh']],
  ])('%s holds until a line is put in', (guard, after) =>
    expect([found(program(guard)), found(program(guard, '\tnop'))]).toEqual([[], after]),
  );

  it.each([
    ['.pin t+2', 'pinned-data'],
    ['.pin', 'bad-operands'],
    ['.reserve 900h,8ffh', 'value-range'],
    ['.crc 0,6000h,0', 'value-range'],
  ])('refuse %s', (guard, code) => expect(problems(program(guard).diagnostics)).toMatchObject([{ code }]));
});

describe('the comments', () => {
  // A bit takes 4 + 4 + 4 + 7 x 6 + 2 + 2 + 4 + 2 = 64 cycles of 13 clocks: 104 µs at 8 MHz.
  const listing = disassemble(
    dumpOf(`\t.vers "st6228" / .section 0\nlow ret / .section 2 / .byte 1 / .section 1
start reti / ldi prpr,4 / call low / ld a,dra / cpi a,57h / jrz $ / call twice / jp $
twice call send\nsend ldi v,8
bit ld drb,a / rlc a / ldi w,7\nwaits dec w / jrnz waits / nop / nop / dec v / jrnz bit / ret
\t.asciz "NEVER USED" / .section 32 / .org 0ch / reti / nop / jp start`),
  );

  it.each([
    /ldi prpr,\S+ .*selects page 0\n.*call sub_080/,
    /cpi a,57h .*'W'/,
    /104 µs, about a bit at 9600 baud/,
    /^data_\w+ +\.asciz "NEVER USED"/m,
  ])('have %s', (pattern) => expect(listing).toMatch(pattern));

  it('name a caller once, and draw no hint on their own names', () => {
    expect(listing).not.toContain('Entered without a call');
    expect(analyse(Buffer.from(listing)).all.filter((mark) => mark.startsWith('unused-symbol'))).toEqual([]);
  });
});

describe('code that no path reaches', () => {
  const dump = dumpOf(
    withVectors('reti\nidle inc w / jp idle\nspare dec v / jrnz spare / call idle+1 / ret / .byte 1,2'),
  );

  it('is followed from an entry', () =>
    expect(disassemble(dump, undefined, [0x884])).toMatch(
      /No path from a vector[^]*\w+_884 +dec v .*\n +jrnz \w+_884/,
    ));

  it('is refused where there is none', () =>
    expect(() => disassemble(dump, undefined, [0x900])).toThrow(/no instruction at 900h/));

  it('becomes instructions by the quick fix, with the same bytes', () => {
    const listing = disassemble(dump);
    const program = programFromAssembly(buildClean(Buffer.from(listing)));
    const fixed = applyEdits(listing, decodeAsCode(program, program.source, program.source.statementAt(0x884)).edits);
    expect(fixed).toMatch(/^loc_882 +jp [^]*^sub_884 +dec v\n +jrnz sub_884\n +call loc_882/m);
    expect(buildClean(Buffer.from(fixed)).image).toEqual(dump.image);
  });
});

describe('the listing of the drinks machine', () => {
  const source = text('firmware/vending.asm');
  const json = (kind) => JSON.parse(text(`firmware/vending.${kind}.json`));

  it.each([0, 0xff])(
    'with the fill %d takes a longer text anywhere, as the source does',
    (fill) => {
      const listing = disassemble(dumpOf(Buffer.from(source), fill));
      const texts = (all) =>
        [...all.matchAll(/^\w+\s+\.asci[iz] "/gm)].map(({ index, 0: start }) => index + start.length);
      const longer = (all, at) => buildClean(Buffer.from(`${all.slice(0, at)}+++${all.slice(at)}`));
      const [ours, theirs] = [texts(listing), texts(source)];
      expect([ours.length, theirs.length]).toEqual([118, 118]);
      // The same bytes do the same. Each fill takes every other text.
      for (let index = fill & 1; index < ours.length; index += 2) {
        const { image, device } = longer(source, theirs[index]);
        expect(
          Buffer.from(longer(listing, ours[index]).image.bytes).equals(filledImage(image, device, fill).bytes),
          `text ${index}`,
        ).toBe(true);
      }
    },
    300_000,
  );

  it('passes its scenario with a longer text, apart from that text', () => {
    const listing = disassemble(dumpOf(Buffer.from(source), 0xff));
    const texts = [...listing.matchAll(/^(\w+\s+\.asci[iz] ")([^"]*)/gm)];
    const original = buildClean(Buffer.from(source));
    const nameInListing = (name) => `ram_${hexDigits(original.lookup(name).value)}`;
    const stimulus = json('stimulus').map((entry) =>
      entry.expect ? { ...entry, expect: entry.expect.replace(/^\w+/, nameInListing) } : entry,
    );
    const checks = stimulus.filter((entry) => entry.expect ?? entry.shows ?? entry.contains);
    const sample = [
      texts.find((match) => match[2] === 'Insert coins'),
      texts.at(-1),
      ...fc.sample(fc.constantFrom(...texts), 3),
    ];
    for (const { index, 1: head, 2: words } of process.env.ALL_TEXTS ? texts : sample) {
      const patch = `${listing.slice(0, index + head.length)}+${listing.slice(index + head.length)}`;
      const { verdicts, decoded } = boot(Buffer.from(patch), { stimulus, parts: json('circuit').parts }).runFor(27);
      const restored = (shown) => shown.replaceAll(`+${words}`, words);
      const bytes = decoded.flatMap((line) => /^printer.*?: (\w\w)/.exec(line)?.[1] ?? []);
      const printed = restored(JSON.stringify(Buffer.from(bytes.join(''), 'hex').toString()));
      const holdsOtherwise = ({ shows, contains }, verdict) =>
        shows
          ? JSON.stringify(JSON.parse(restored(verdict.split('but it shows ')[1]))) === JSON.stringify(shows)
          : contains !== undefined && printed.includes(JSON.stringify(contains).slice(1, -1));
      const failed = checks.filter((check, at) => verdicts[at] !== 'holds' && !holdsOtherwise(check, verdicts[at]));
      expect([verdicts.length, failed], words).toEqual([checks.length, []]);
    }
  }, 600_000);
});
