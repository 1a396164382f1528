import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { analyse, fixture, ROOT, withVectors } from '../support/programs';
import { scratch } from '../support/scratch';

const example = (name) => readFileSync(path.join(ROOT, 'examples', name), 'utf8');
const filesOf = (name, change = (source) => source) => ({
  [`${name}.asm`]: Buffer.from(change(example(`${name}.asm`))),
  [`${name}.circuit.json`]: example(`${name}.circuit.json`),
  [`${name}.stimulus.json`]: example(`${name}.stimulus.json`),
});

describe('the speed control', () => {
  const RUN = ['run', 'motor.asm', '--stimulus', 'motor.stimulus.json', '--json'];

  it('holds its speed through a change of load', () => {
    const { st6 } = scratch(filesOf('motor'));
    expect(st6('test', 'motor.asm', '--strict')).toMatchObject({ status: 0, stderr: '' });
    const [before, after] = [['--time', '8s'], []].map((limit) => st6(...RUN, ...limit).json().parts);
    // 2 V are 102 counts, and that many in 80 ms are 1,275 Hz.
    for (const { motor } of [before, after]) expect(Math.abs(motor.value - 1275)).toBeLessThan(25);
    expect(after.triac.power).toBeGreaterThan(before.triac.power + 0.2);
  });

  it('fails when the gate pin is left an input', () => {
    const { st6 } = scratch(filesOf('motor', (source) => source.replace('ldi ddra,00001100b', 'ldi ddra,00001000b')));
    expect(st6('test', 'motor.asm').status).toBe(1);
    const { status, stderr, json } = st6(...RUN);
    expect([status, json().parts.triac.power]).toEqual([1, 0]);
    expect(stderr).toMatch(/json:\d+:\d+: error: Expected the pulses on !PA2 .* there is no pulse from 7 s to 8 s/);
  });
});

it('a cut during a write to an I2C EEPROM spoils that byte, and a scenario finds it', () => {
  const { st6, write } = scratch(filesOf('console'));
  const run = (at) => {
    const entries = [
      { at: '100ms', part: 'terminal', send: 'A\r' },
      { at, power: false, for: '50ms' },
      { at: '400ms', within: '100ms', part: 'terminal', contains: '> \r\nStored: A' },
    ];
    write('console.stimulus.json', JSON.stringify(entries));
    return st6('test', 'console.asm');
  };
  expect(run('200ms')).toMatchObject({ status: 0, stdout: expect.not.stringContaining('spoilt') });
  const { status, stdout } = run('112ms');
  expect(status).toBe(1);
  expect(stdout).toMatch(/console.asm:\d+:\d+: The power was cut while "eeprom" was being written, .* at 00h.* spoilt/);
});

describe('an expectation is not met by', () => {
  const run = (entries, ...flags) =>
    scratch({ 'a.asm': withVectors('reti\nl jp l'), 's.json': JSON.stringify(entries) }).st6(
      ...['run', 'a.asm', '--stimulus', 's.json', '--json', ...flags],
    );

  it('a time that the run did not reach', () => {
    const entries = [
      { at: '0s', for: '2s', always: 'pins.PA0' },
      { at: '2s', always: 'pins.PA0' },
      { at: '0s', within: '2s', expect: '!pins.PA0' },
      { at: '0s', for: '2s', measure: 'PA0', count: 0 },
      { at: '0s', always: 'pins.PA0' },
    ];
    const { status, stderr, json } = run(entries, '--time', '1s', '--strict');
    expect([status, json().expectations]).toMatchObject([1, { checked: 1, unchecked: 4, failed: 0 }]);
    expect(stderr).toContain('before 4 expectations could be checked');
  });

  it('a run that ends as it begins', () =>
    expect(run([{ at: '0s', always: 'cycles < 1000' }]).json().expectations.failed).toBe(1));
});

describe('@always', () => {
  const program = (code, always = 'n < 3') => `n .def 84h ; @always ${always}\n${withVectors(code)}`;

  it('holds from the RETI of reset, and fails once at the instruction that broke it', () => {
    const { st6 } = scratch({ 'a.asm': program('ldi n,9 / clr n / reti\nl inc n / jp l') });
    expect(st6('run', 'a.asm')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(
        /^a.asm:6:3: warning: Assertion failed: @always n < 3 of a.asm:1, with n = 03h \(3\) \(at .*\) \[assertion\]\n$/,
      ),
    });
    expect(st6('run', 'a.asm', '--strict').status).toBe(1);
  });

  it.each([
    ['counts below .end', ' .end\n; @always n < 3 @assert nothing', /^[^\n]*Assertion failed: @always n < 3[^\n]*\n$/],
    ['does not count in a branch that is not taken', ' .ifc ne 0\n; @always n < 3\n .endc\n .end', /^$/],
  ])('%s', (_, tail, warnings) => {
    const { st6 } = scratch({ 'a.asm': `n .def 84h\n${withVectors('clr n / reti\nl inc n / jp l')}${tail}\n` });
    expect(st6('run', 'a.asm').stderr).toMatch(warnings);
  });

  it('says so when it was never checked', () => {
    const { st6 } = scratch({ 'a.asm': program('stop ; @scenario s.json'), 's.json': '[{"at": "1s", "expect": "1"}]' });
    expect(st6('run', 'a.asm').stderr).toMatch(/a.asm:1:\d+: warning: This @always was never checked/);
    expect(st6('test', 'a.asm')).toMatchObject({ status: 1, stdout: expect.stringContaining('never checked') });
  });

  it('holds in a test once that has set the variables up, and is no assertion of the test', () => {
    const tests = `ldi n,5 / reti\nl jp l
good nop ; @test good
 ldi n,7 ; @assert n == 7
 ret
bad ldi n,1 ; @test bad
 ldi n,7 ; @assert n == 7
 ret
idle ldi n,7 ; @test idle
 ret
preset nop ; @test preset
 nop ; @set n = 2
 ret`;
    const { json } = scratch({ 'a.asm': program(tests, 'n >= 5') }).st6('test', 'a.asm', '--json');
    expect(json().suites[0].tests.map(({ failure }) => failure)).toMatchObject([
      null,
      { line: 9, message: expect.stringContaining('@always n >= 5') },
      { message: expect.stringContaining('without checking any') },
      { message: expect.stringContaining('n = 02h') },
    ]);
  });

  it.each([
    ['@always nn < 3', /'nn' is not defined/],
    ['@always', /./],
    ['@always 1 < 3', /reads nothing of the chip/],
    ['@alwys n < 3', /Did you mean '@always'/],
  ])('marks %s', (comment, message) =>
    expect(analyse(`n .def 84h ; ${comment}\n${withVectors('stop')}`).diagnostics).toContainEqual(
      expect.objectContaining({ code: 'bad-annotation', message: expect.stringMatching(message) }),
    ),
  );
});

describe('load', () => {
  const run = (keys, files, ...flags) => {
    const part = { id: 'e', type: 'i2c-eeprom', scl: 'PA0', sda: 'PA1', ...keys };
    const circuit = `{"parts": [\n${JSON.stringify(part)}]}`;
    return scratch({ 'fw/a.asm': withVectors('stop'), 'fw/a.circuit.json': circuit, ...files }).st6(
      ...['run', 'fw/a.asm', '--json', ...flags],
    );
  };

  it("takes raw bytes or Intel HEX from the circuit's folder, in any letter case", () => {
    const raw = run({ load: 'data\\TEXT.BIN' }, { 'fw/data/text.bin': 'Hi' });
    expect(raw.json().parts.e.bytes.slice(0, 3)).toEqual([0x48, 0x69, 0xff]);
    const hex = run({ load: 'e.hex', size: 65536 }, { 'fw/e.hex': ':01FFFF002AD7\r\n:00000001FF\r\n' });
    expect(hex.json().parts.e.bytes.slice(-2)).toEqual([0xff, 42]);
  });

  it.each([
    [{}, /Cannot read .*e\.hex/],
    [{ 'fw/e.hex': ':010100002AD4\n:00000001FF' }, /reaches 0?100h, but the EEPROM ends at 0?FFh/],
    [{ 'fw/e.hex': ':010100002AD5\n:00000001FF' }, /e.hex:1: Bad checksum/],
  ])('refuses a wrong file at its line (%#)', (files, message) =>
    expect(run({ load: 'e.hex' }, files).stderr).toMatch(new RegExp(`a.circuit.json:2:\\d+: .*${message.source}`)),
  );
});

it.each(['triac', 'vending'])('the scenario of %s.asm passes', (name) => {
  const files = ['asm', 'circuit.json', 'stimulus.json'].map((suffix) => `${name}.${suffix}`);
  const { st6 } = scratch(Object.fromEntries(files.map((file) => [file, fixture(`../firmware/${file}`)])));
  expect(st6('run', files[0], '--stimulus', files[2], '--strict').status).toBe(0);
});
