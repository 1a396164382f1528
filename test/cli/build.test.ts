import { execFileSync } from 'node:child_process';
import { existsSync, linkSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fixture, withVectors } from '../support/programs';
import { CLI, scratch } from '../support/scratch';

const samples = () => scratch({ 'sums.asm': fixture('sums.asm'), 'THERMO.ASM': fixture('THERMO.ASM') });

describe('st6 build', () => {
  it('writes the HEX beside the source, in its letter case', () => {
    const { st6, at } = samples();
    expect(st6('build', 'THERMO.ASM')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('THERMO.HEX: ST6210, ROM 99 of 1836 bytes'),
    });
    expect(readFileSync(at('THERMO.HEX'))).toEqual(fixture('THERMO.HEX'));
    expect(st6('build', 'sums.asm', '-o', '-')).toMatchObject({
      status: 0,
      stdout: fixture('sums.hex').toString(),
      stderr: '',
    });
  });

  it('writes a binary, a listing and symbols', () => {
    const { st6, at } = scratch({
      'm.asm': `\t.title "Demo" / .macro two p / ldi a,p / .endm\n${withVectors('two 5 / .ifc ne 0 / nop / .endc / .ascii "hello"\nn .def 84h')}`,
    });
    st6('build', 'm.asm', '--bin', 'm.bin', '--listing', 'm.lst', '--symbols', 'm.sym', '--fill', '0ffh');
    const binary = readFileSync(at('m.bin'));
    expect([binary.length, ...binary.subarray(0x87f, 0x882), ...binary.subarray(0xffe)]).toEqual([
      4096, 0xff, 0x17, 5, 0x09, 0x88,
    ]);
    expect(readFileSync(at('m.lst'), 'utf8')).toMatch(
      /^Demo: st6[^]*0880 +17 05 +4 +3 \+ +ldi a,5\n[^]* 8 - +\tnop[^]*0882 +68 65 6C 6C[^]*\n0886 +6F\n/,
    );
    expect(readFileSync(at('m.sym'), 'utf8')).toMatch(/n +variable +84h +m\.asm:11\nstart +label +880h +m\.asm:6/);
  });

  it('takes --device, -I and -D, and finds an include in another letter case', () => {
    const { st6 } = scratch({
      'm.asm': '\t.input "sub\\é.inc" / .org 880h / .byte N,M,armc',
      'Lib/SUB/É.INC': 'M .equ 2',
    });
    expect(st6('build', 'm.asm', '-o', '-', '--device', 'ST62T60', '-I', 'Lib', '-D', 'N=0ah').stdout).toMatch(
      /^:030880000A02D5/,
    );
  });

  it('says so when the image is empty', () => {
    expect(scratch({ 'm.asm': '' }).st6('build', 'm.asm', '-o', '-').stderr).toContain('holds no code or data');
  });

  it('leaves earlier outputs whole when it fails', () => {
    const { st6, at, write, folder } = scratch({ 'm.asm': '\tld 1,2', 'm.hex': 'earlier' });
    expect(st6('build', 'm.asm')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/^m\.asm:1:5: error: .* \[bad-operands\]\n$/),
    });
    write('m.asm', '\tnop');
    expect(st6('build', 'm.asm', '--bin', 'no/such/m.bin')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Cannot write no/such/m.bin: there is no such file or folder'),
    });
    expect([readFileSync(at('m.hex'), 'utf8'), readdirSync(folder)]).toEqual(['earlier', ['m.asm', 'm.hex']]);
  });

  it.skipIf(!existsSync('/dev/full'))('says when the disk is full', () => {
    const { st6, at } = scratch({ 'm.asm': '\tnop', 'm.hex': 'earlier' });
    expect(st6('build', 'm.asm', '--listing', '/dev/full')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the disk is full'),
    });
    expect(readFileSync(at('m.hex'), 'utf8')).toBe('earlier');
  });

  it.each([
    [['-o', 'm.asm']],
    [['--listing', './a.inc']],
    [['--bin', 'link']],
    [['-o', 'x', '--bin', 'x']],
    [['-o', '-', '--bin', '-']],
  ])('overwrites no input, and no other output: %j', (flags) => {
    const { st6, at } = scratch({ 'm.asm': '\t.input "a.inc"', 'a.inc': '\tnop' });
    linkSync(at('a.inc'), at('link'));
    expect([
      st6('build', 'm.asm', ...flags).status,
      readFileSync(at('a.inc'), 'utf8'),
      existsSync(at('m.hex')),
    ]).toEqual([2, '\tnop', false]);
  });
});

describe('wrong usage and unreadable files end in status 2', () => {
  it.each([
    [['build', 'gone.asm'], /Cannot read .*gone\.asm: there is no such file/],
    [['build', '.'], /it is a folder/],
    [['build'], /missing required argument/],
    [['biuld', 'sums.asm'], /Did you mean build/],
    [['check', 'sums.asm', '--device', '6211'], /nearest are ST6210/],
    [['check', 'sums.asm', '-D', 'N=x'], /not a whole number/],
    [['build', 'sums.asm', '--fill', '256'], /more than 255/],
    [['run', 'sums.asm', '--time', '10'], /with a unit/],
    [['run', 'sums.asm', '--clock', 'fast'], /such as 8MHz/],
    [['run', 'sums.asm', '--until', 'doen'], /Did you mean 'done'/],
    [['run', 'sums.asm', '--eeprom', 'e.bin'], /ST6220 has no EEPROM/],
    [['disasm', 'sums.asm'], /source already/],
    [[], /Usage/],
  ])('%j', (args, message) =>
    expect(samples().st6(...args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) }),
  );
});

describe('st6 check', () => {
  it('prints JSON alone, counted from 1', () => {
    const result = scratch({ 'm.asm': '\tnop\n  jp nowhere' }).st6('check', 'm.asm', '--json');
    expect([result.status, result.stderr, result.json()]).toEqual([
      1,
      '',
      {
        diagnostics: [
          {
            file: 'm.asm',
            line: 2,
            column: 6,
            severity: 'error',
            code: 'undefined-symbol',
            message: "'nowhere' is not defined.",
          },
        ],
      },
    ]);
  });

  it('succeeds with warnings, and keeps escape codes off the terminal', () => {
    expect(scratch({ 'm.asm': '\t.warning "\x1b[2J"' }).st6('check', 'm.asm')).toMatchObject({
      status: 0,
      stderr: 'm.asm:1:2: warning: \ufffd[2J [user-warning]\n',
    });
  });

  it('refuses a file past the size limit without reading it', () => {
    expect(scratch({ 'm.asm': Buffer.alloc(5 << 20, ';') }).st6('check', 'm.asm')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('[limit]'),
    });
  });
});

it('st6 report gives use, depth and cycles', () => {
  const report = samples().st6('report', 'sums.asm', '--json').json();
  expect(report).toMatchObject({
    device: 'ST6220',
    rom: { used: 150 },
    ram: { used: 4, size: 60 },
    stackDepth: 2,
    stackChain: [{ step: 'call crc8', line: 20 }, { step: 'call xorpoly' }],
  });
  expect(report.routines.find(({ name }) => name === 'xorpoly')).toMatchObject({
    bytes: 12,
    leastCycles: 30,
    mostCycles: 30,
  });
});

describe('st6 disasm', () => {
  it('gives source that builds back, from HEX and from a dump', () => {
    const { st6, at } = scratch({ 'THERMO.HEX': fixture('THERMO.HEX') });
    st6('disasm', 'THERMO.HEX', '-o', 'a.asm', '--device', '6210');
    expect(st6('build', 'a.asm', '-o', '-', '--bin', 'a.bin').stdout).toBe(fixture('THERMO.HEX').toString());
    st6('disasm', 'a.bin', '-o', 'b.asm');
    st6('build', 'b.asm', '--bin', 'b.bin');
    expect(readFileSync(at('b.bin'))).toEqual(readFileSync(at('a.bin')));
  });

  it('names the line of a bad checksum', () => {
    const { st6 } = scratch({ 'm.hex': fixture('sums.hex').toString().replace('CD71', 'CD72') });
    expect(st6('disasm', 'm.hex')).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(/^st6: m\.hex:5: Bad checksum[^\n]*\n$/),
    });
  });
});

describe('st6 format', () => {
  it('keeps the encoding, the line ends, Ctrl-Z and the bytes', () => {
    const { st6, at } = samples();
    expect(st6('format', '--check', 'THERMO.ASM', 'sums.asm').status).toBe(1);
    expect(readFileSync(at('THERMO.ASM'))).toEqual(fixture('THERMO.ASM'));
    st6('format', 'THERMO.ASM');
    const solid = (bytes) => bytes.toString('latin1').replace(/[ \t]/g, '');
    expect(solid(readFileSync(at('THERMO.ASM')))).toBe(solid(fixture('THERMO.ASM')));
    expect([st6('format', '--check', 'THERMO.ASM').status, st6('build', 'THERMO.ASM', '-o', '-').stdout]).toEqual([
      0,
      fixture('THERMO.HEX').toString(),
    ]);
  });

  it('keeps UTF-16 and its mark', () => {
    const { st6, at } = scratch({ 'm.asm': Buffer.from('\ufeff\tld  a,x ;é\r\n', 'utf16le') });
    st6('format', 'm.asm');
    expect(readFileSync(at('m.asm'), 'utf16le')).toBe('\ufeff\tld a,x\t\t\t;é\r\n');
  });
});

it('reads its arguments when VS Code starts it through `node -e`', () => {
  const output = execFileSync(process.execPath, ['-e', 'require(process.argv[1])', CLI, 'help', 'dap'], {
    encoding: 'utf8',
  });
  expect(output).toContain('Usage: st6 dap');
});
