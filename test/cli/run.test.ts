import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fixture, withVectors } from '../support/programs';
import { CLI, scratch } from '../support/scratch';

const samples = (more = {}) =>
  scratch({
    'sums.asm': fixture('sums.asm'),
    'sums.hex': fixture('sums.hex'),
    'THERMO.ASM': fixture('THERMO.ASM'),
    ...more,
  });

describe('st6 run', () => {
  it('warns once of a broken @loop', () => {
    const { st6 } = scratch({ 'a.asm': withVectors('reti\nkey jrs 0,drb,key ; @loop 1..8 / jp key') });
    const { stderr, status } = st6('run', 'a.asm', '--time', '1ms');
    expect([stderr, status]).toEqual([
      expect.stringMatching(/^a\.asm:3:21: warning: @loop allows 1-8 turns, and this is turn 9\..*\[assertion\]\n$/),
      0,
    ]);
    expect(st6('run', 'a.asm', '--time', '1ms', '--strict').status).toBe(1);
  });

  it.each([
    ['sums.asm', 'done', /^$/],
    ['sums.hex', '10fh', /^st6: sums.hex: It is taken for an ST6220.*\n$/],
  ])('runs %s until %s', (file, place, note) => {
    const result = samples().st6('run', file, '--until', place, '--json');
    expect([result.status, result.stderr]).toEqual([0, expect.stringMatching(note)]);
    expect(result.json()).toMatchObject({
      reason: 'until',
      pc: 0x10f,
      cycles: 3376,
      instructions: 952,
      seconds: (3376 * 13) / 8e6,
      resets: 0,
      mode: 'normal',
      z: false,
      c: true,
      stack: [],
      pins: { PA0: 1, TIMER: null },
    });
    expect([result.json().data.length, ...result.json().data.slice(0x84, 0x8a)]).toEqual([
      256,
      0xf4,
      34773 % 256,
      34773 >> 8,
      2,
      4,
      4,
    ]);
  });

  it('stops at the first boundary past --cycles, and after one second by default', () => {
    const { st6 } = samples();
    expect(st6('run', 'sums.asm', '--cycles', '7', '--json').json()).toMatchObject({
      reason: 'limit',
      cycles: 10,
      stack: [0x103],
    });
    expect(st6('run', 'THERMO.ASM', '--clock', '4MHz', '--json').json()).toMatchObject({
      seconds: expect.closeTo(1, 4),
      cycles: expect.closeTo(4e6 / 13, -1),
    });
  });

  it('fails when it misses --until, or meets an illegal opcode', () => {
    const { st6 } = samples({ 'bad.asm': withVectors('nop / .byte 5') });
    expect(st6('run', 'sums.asm', '--until', 'done', '--time', '1ms')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('did not arrive at done'),
    });
    const result = st6('run', 'bad.asm', '--json');
    expect([result.status, result.json().reason, result.json().pc]).toEqual([1, 'illegal-opcode', 0x881]);
  });

  it('prints a summary and a trace', () => {
    const { stdout } = samples().st6('run', 'sums.asm', '--until', 'done', '--trace');
    expect(stdout).toMatch(/^ +0 {2}0FFE +jp start +A=00 .* Z=0 C=0\n +4 {2}0100 {2}start +reti/);
    expect(stdout).toMatch(/Arrived at 10Fh \(done\) after 952 instructions, 3376 cycles[^]*crc +F4h \(244\)/);
    expect(stdout.match(/ A=/g)).toHaveLength(952);
  });

  it('reports each place once, and goes on', () => {
    const result = scratch({ 'm.asm': withVectors('ld a,84h / ldi spimod,1 / ldi spidiv,1 / jp start') }).st6(
      'run',
      'm.asm',
      '--device',
      '6265',
    );
    expect([result.status, ...result.stderr.trim().split('\n')]).toEqual([
      0,
      expect.stringMatching(/^m\.asm:2:7: warning: .*\[unwritten-read\]$/),
      expect.stringMatching(/^m\.asm:3:2: info: The SPI is emulated from details that are unconfirmed/),
    ]);
  });

  it('starts at the first instruction when there is no vector, and says so', () => {
    const result = scratch({ 'm.asm': '\t.org 100h / .byte 1 / ldi a,7 / jp $' }).st6('run', 'm.asm', '--json');
    expect([result.json().a, result.stderr]).toEqual([
      7,
      expect.stringContaining('starts at the first instruction, at 101h'),
    ]);
  });

  it('follows a stimulus file, and writes VCD', () => {
    const { st6, at } = samples({
      's.json': '[{"at": "0ms", "pin": "PB0", "volts": 2}, {"at": "5ms", "pin": "PB0", "volts": 1}]',
    });
    expect(
      st6(
        'run',
        'THERMO.ASM',
        '--stimulus',
        's.json',
        '--time',
        '20ms',
        '--watchdog',
        'hardware',
        '--vcd',
        'o.vcd',
        '--json',
      ).json().pins.PA0,
    ).toBe(1);
    const vcd = readFileSync(at('o.vcd'), 'utf8');
    const code = /\$var wire 1 (\S+) PA0 \$end/.exec(vcd)[1];
    const stamps = [...vcd.matchAll(/^#(\d+)$/gm)].map(([, stamp]) => Number(stamp));
    const lastRise = Number([...vcd.slice(0, vcd.lastIndexOf(`\n1${code}\n`)).matchAll(/^#(\d+)$/gm)].at(-1)[1]);
    expect(vcd).toMatch(/\$timescale 1 ns \$end[^]*INT3[^]*\$enddefinitions \$end\n#0\n\$dumpvars\n/);
    expect([
      stamps.every((stamp, index) => index === 0 || stamp > stamps[index - 1]),
      Math.floor(lastRise / 1e6),
      Math.round(stamps.at(-1) / 1e6),
    ]).toEqual([true, 5, 20]);
  });
});

describe('--eeprom', () => {
  const COUNTER = `\t.vers "st6262"\n${withVectors('ldi drbr,1 / ldi eectl,1 / inc 2 / ld a,84h / jp $')}`;

  it('keeps the bytes from run to run', () => {
    const { st6, at, folder } = scratch({ 'm.asm': COUNTER });
    for (let run = 0; run < 3; run++) st6('run', 'm.asm', '--eeprom', 'e.bin');
    expect([[...readFileSync(at('e.bin'))], readdirSync(folder)]).toEqual([
      [255, 255, 2, ...Array(61).fill(255)],
      ['e.bin', 'm.asm'],
    ]);
  });

  it('leaves a file of the wrong size alone', () => {
    const { st6, at } = scratch({ 'm.asm': COUNTER, 'e.bin': 'short' });
    expect(st6('run', 'm.asm', '--eeprom', 'e.bin')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('has 5 bytes, but the EEPROM of the ST6262 has 64'),
    });
    expect(readFileSync(at('e.bin'), 'utf8')).toBe('short');
  });

  it.skipIf(process.platform === 'win32')('is saved after Ctrl+C', async () => {
    const { at, folder } = scratch({ 'm.asm': COUNTER });
    const child = spawn(process.execPath, [CLI, 'run', 'm.asm', '--eeprom', 'e.bin', '--time', '1000h'], {
      cwd: folder,
    });
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect([(await once(child, 'exit'))[0], readFileSync(at('e.bin'))[2]]).toEqual([130, 0]);
  });
});

describe('st6 test', () => {
  const TESTS =
    'good ldi a,1 ; @test is <good> & "fine" / jrz good ; @assert a == 1 / ret\nbad ldi a,2 ; @test bad @assert a < 2 / ret';

  it('reports each test, with JUnit and LCOV', () => {
    const { st6, at } = scratch({ 'm.asm': TESTS });
    const result = st6('test', 'm.asm', '--junit', 'j.xml', '--lcov', 'l.info');
    expect([result.status, result.stdout]).toEqual([
      1,
      expect.stringMatching(/^pass .*\(8 cycles\)\nFAIL .*\n +m\.asm:4:\d+: .*a = 02h \(2\)\n1 passed, 1 failed\n$/),
    ]);
    expect(readFileSync(at('j.xml'), 'utf8')).toMatch(
      /tests="2" failures="1" errors="0"[^]*name="is &#60;good&#62; &#38; &#34;fine&#34;"[^]*<failure message="Assertion failed: a &#60; 2/,
    );
    expect(readFileSync(at('l.info'), 'utf8').split('\n').join(' ')).toBe(
      'TN: SF:m.asm BRDA:2,0,0,0 BRDA:2,0,1,1 BRF:2 BRH:1 DA:1,1 DA:2,1 DA:3,1 DA:4,1 DA:5,0 LF:5 LH:4 end_of_record ',
    );
    expect(st6('test', 'm.asm', '--only', 'is <good> & "fine"').status).toBe(0);
  });

  it.each([
    ['t ret ; @test one @assert 1\nu ret ; @tset two', /@tset.*bad-annotation/],
    ['t ret', /No test was found/],
    ['t rett ; @test one', /unknown-operation/],
  ])('fails for %j', (source, message) =>
    expect(scratch({ 'm.asm': source }).st6('test', 'm.asm')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    }),
  );
});
