import fc from 'fast-check';
import { expect, it } from 'vitest';
import { DEVICES, findDevice } from '../../../core/devices/catalog';
import { disassemble } from '../../../core/disassembler/disassemble';
import { readRawDump } from '../../../core/image/binary';
import { readIntelHex, writeIntelHex } from '../../../core/image/intel-hex';
import { programFromImage } from '../../../core/program/program';
import { anyImage } from '../../support/random-images';
import { analyse, buildClean, fixture, withVectors } from '../../support/programs';

const sourceOf = (image, device = 'st6') => disassemble(programFromImage(image, findDevice(device)));
function buildsBack(image, { name }) {
  expect(writeIntelHex(buildClean(Buffer.from(sourceOf(image, name))).image)).toBe(writeIntelHex(image));
}

it('builds back to the identical image, for any image and device', () => {
  fc.assert(fc.property(anyImage, fc.constantFrom(...DEVICES), buildsBack), { numRuns: 600 });
});

it.each([2048, 4096, 8192, 20480])('builds back from whole ROMs of noise, of %d bytes', (size) => {
  const noise = fc.uint8Array({ minLength: size, maxLength: size });
  fc.assert(
    fc.property(fc.noShrink(noise), fc.constantFrom(...DEVICES), (bytes, device) =>
      buildsBack(readRawDump(bytes, device).image, device),
    ),
    { numRuns: 4 },
  );
});

it('tells code from text, and names registers, bits and handlers', () => {
  const source = sourceOf(readIntelHex(fixture('THERMO.HEX').toString()), '6210');
  for (const text of [
    '.vers "st6210"',
    '.ascii "TH;2"',
    'reset     ldi wdgr,0feh',
    'loc_8AD   jrr EOC,adcr,loc_8AD',
    'res TMZ,tscr',
    'jp on_timer',
  ])
    expect(source).toContain(text);
  expect([source.includes('.byte'), analyse(source).warnings]).toEqual([false, []]);
});

it('labels routines and the data behind the window', () => {
  const source = sourceOf(readIntelHex(fixture('sums.hex').toString()));
  for (const text of ['call sub_111', 'ldi drwr,data_1C0.w', 'data_1C0  .asciz "123456789"'])
    expect(source).toContain(text);
});

it('follows PRPR into a page', () => {
  const { image } = buildClean(
    `\t.section 2 / .byte 5 / .section 3 / inc w / ret / .section 1 / .org 80h\ns ldi prpr,3 / call 0 / jp $ / .section 32 / .org 0eh / jp s`,
  );
  expect(sourceOf(image)).toMatch(/call sub_1800[^]*\.section 2[^]*\.byte 05h[^]*sub_1800 +inc w/);
});

it('names a jump into the middle of an instruction', () => {
  expect(sourceOf(buildClean(withVectors('ldi a,15h / jp start+1')).image)).toContain('jp reset+1');
});
