import assert from 'node:assert/strict';
import { closeSync, constants, openSync, readdirSync, rmSync } from 'node:fs';
import { describe, it } from 'node:test';
import { scratch } from './support';

/** Shares the file with nobody. */
const EXCLUSIVE = constants.O_RDONLY | 0x10000000;
const OLD = 'old '.repeat(5000);

describe('the command line', () => {
  it('runs on Windows', () => assert.equal(process.platform, 'win32'));

  it('builds THERMO.HEX from a name in another case', () => {
    const { st6, read, at, folder } = scratch();
    const expected = read('THERMO.HEX');
    rmSync(at('THERMO.HEX'));
    assert.equal(st6('build', 'thermo.asm').status, 0);
    assert.ok(readdirSync(folder).includes('THERMO.HEX'));
    assert.equal(read('THERMO.HEX'), expected);
  });

  it('runs a source and its image alike, and disassembles that', () => {
    const { st6, read } = scratch();
    const dataOf = (file) => JSON.parse(st6('run', file, '--device', 'st6220', '--time', '50ms', '--json').stdout).data;
    assert.deepEqual(dataOf('sums.hex'), dataOf('sums.asm'));
    st6('disasm', 'sums.hex', '--device', 'st6220', '-o', 'again.asm');
    st6('build', 'again.asm');
    assert.equal(read('again.hex'), read('sums.hex'));
  });

  for (const held of ['sums.hex', 'sums.lst']) {
    it(`writes both outputs while ${held} is open for reading`, (test) => {
      const { st6, read, write, at, folder } = scratch({ 'sums.lst': OLD });
      const expected = read('sums.hex');
      write('sums.hex', OLD);
      const descriptor = openSync(at(held), 'r');
      test.after(() => closeSync(descriptor));
      assert.equal(st6('build', 'sums.asm', '--listing', 'sums.lst').status, 0);
      assert.equal(read('sums.hex'), expected);
      assert.match(read('sums.lst'), /crc8/);
      assert.doesNotMatch(read('sums.lst'), /old old/);
      assert.doesNotMatch(readdirSync(folder).join(), /\.tmp/);
    });

    it(`writes neither while ${held} is locked`, () => {
      const { st6, read, at } = scratch({ 'sums.hex': OLD, 'sums.lst': OLD });
      const descriptor = openSync(at(held), EXCLUSIVE);
      const { status, stderr } = st6('build', 'sums.asm', '--listing', 'sums.lst');
      closeSync(descriptor);
      assert.deepEqual([status, stderr], [2, `st6: Cannot write ${held}: another program is using it.\n`]);
      assert.deepEqual([read('sums.hex') === OLD, read('sums.lst') === OLD], [true, true]);
    });
  }

  it('expands patterns', () => {
    const { st6, read } = scratch({ 'src (old)/A.ASM': '\tldi   a,1\r\n' });
    assert.match(st6('test', 'arith*.asm').stdout, /4 passed/);
    assert.equal(st6('format', 'src (old)\\*.asm').status, 0);
    assert.equal(read('src (old)/A.ASM'), '\tldi a,1\r\n');
  });

  it('refuses two outputs that differ in case alone', () => {
    const { st6, folder } = scratch();
    assert.match(st6('build', 'blink.asm', '-o', 'a.hex', '--bin', 'A.HEX').stderr, /A.HEX is named for two outputs/);
    assert.doesNotMatch(readdirSync(folder).join(), /\ba\.hex/i);
  });

  it('discards what goes to NUL, and makes no file named as a device', () => {
    const { st6, folder } = scratch();
    const before = readdirSync(folder);
    assert.equal(st6('build', 'blink.asm', '-o', 'NUL', '--bin', 'nul').status, 0);
    assert.match(st6('build', 'blink.asm', '-o', 'aux.hex').stderr, /keeps that name for a device/);
    assert.deepEqual(readdirSync(folder), before);
  });

  it('builds the programs of st6.json', () => {
    const { st6, read } = scratch({
      'st6.json': JSON.stringify({ programs: [{ main: 'SRC\\m.asm', includePaths: ['inc'], output: 'out\\m.hex' }] }),
      'src/m.asm': '\t.input "k.inc"\r\n\t.byte K\r\n',
      'inc/K.INC': 'K\t.equ 7\r\n',
    });
    assert.equal(st6('build').status, 0);
    assert.match(read('out/m.hex'), /^:0100000007F8/);
  });
});
