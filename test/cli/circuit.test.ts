import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fixture, withVectors } from '../support/programs';
import { scratch } from '../support/scratch';

const [SOURCE, CIRCUIT, STIMULUS] = ['asm', 'circuit.json', 'stimulus.json'].map((suffix) =>
  fixture(`../firmware/clock.${suffix}`).toString(),
);
const clock = (files = {}) =>
  scratch({
    'clock.asm': Buffer.from(`${SOURCE}; @scenario s.json\n`),
    'clock.circuit.json': CIRCUIT,
    's.json': STIMULUS,
    ...files,
  });
const RUN = ['run', 'clock.asm', '--stimulus', 's.json'];

describe('st6 run', () => {
  it('meets the expectations of the clock, and lasts until the last of them', () => {
    const { status, stderr, json } = clock().st6(...RUN, '--json', '--strict');
    expect([status, stderr]).toEqual([0, '']);
    expect(json()).toMatchObject({
      seconds: expect.closeTo(1.5, 4),
      parts: { lcd: { text: ['ST6 CLOCK', 'Temp 21C'] }, digits: { text: '1302' }, keys: {} },
      expectations: { checked: 4, failures: [] },
    });
  });

  it.each([
    ['"1200"', '"1201"', /^s\.json:2:47: error: Expected "digits" to show "1201", but it shows "1200" \(at 200 ms\)/],
    ['mins == 2', 'mins == 3', /^s\.json:6:\d+: error: .* mins = 02h \(2\)/],
    ['21C', '22C', /^s\.json:8:\d+: error: .*but it shows \["ST6 CLOCK", "Temp 21C"\]/],
  ])('fails when %s becomes %s', (from, to, message) =>
    expect(clock({ 's.json': STIMULUS.replace(from, to) }).st6(...RUN)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(message),
    }),
  );

  it('says so when a limit leaves expectations unchecked', () => {
    const { st6 } = clock();
    expect(st6(...RUN, '--time', '1s')).toMatchObject({ status: 0, stderr: expect.stringContaining('3 expectations') });
    expect(st6(...RUN, '--time', '1s', '--strict').status).toBe(1);
  });

  it('finds the circuit beside a dump, in any letter case, and prints what the parts show', () => {
    const { st6 } = clock();
    st6('build', 'clock.asm', '-o', 'CLOCK.HEX');
    expect(st6('run', 'CLOCK.HEX', '--device', 'st6225').stdout).toMatch(/^lcd +"ST6 CLOCK" ""\ndigits +"1200"$/m);
  });

  it('takes the circuit of the flag, else that of st6.json, and never writes over it', () => {
    const only = (id) => JSON.stringify({ parts: [{ id, type: 'led', pin: 'PA0' }] });
    const project = '{"programs": [{"main": "clock.asm", "circuit": "boards/a.json"}]}';
    const { st6 } = clock({ 'boards/a.json': only('listed'), 'b.json': only('flagged'), 'st6.json': project });
    const ids = (...flags) => Object.keys(st6('run', '--time', '1ms', '--json', ...flags).json().parts);
    expect([ids(), ids('--circuit', 'b.json')]).toEqual([['listed'], ['flagged']]);
    expect(st6('run', '--vcd', 'boards/a.json').status).toBe(2);
  });

  it.each(['run', 'test'])('%s names the line of a wrong pin', (command) =>
    expect(clock({ 'clock.circuit.json': CIRCUIT.replace('PC6', 'PC3') }).st6(command, 'clock.asm')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/clock\.circuit\.json:4:45: the ST6225 has no pin "PC3"\. There are PA0/),
    }),
  );

  it('reports a misused part once, at its line', () => {
    const { stderr } = clock({ 'clock.asm': Buffer.from(SOURCE.replace(/ldi a,2\s+jp msec/, 'ret')) }).st6(
      'run',
      'clock.asm',
    );
    expect(stderr).toMatch(/^clock\.asm:\d+:9: warning: "lcd" is written while it is busy.*\[peripheral-misuse\]\n$/);
  });
});

describe('@scenario', () => {
  it('is a test of the whole program, with coverage', () => {
    const { st6, at } = clock();
    const { status, json } = st6('test', 'clock.asm', '--json', '--lcov', 'c.info');
    expect([status, json().suites[0].tests]).toMatchObject([0, [{ name: 's.json', passed: true, assertions: 4 }]]);
    const line = SOURCE.split('\n').findIndex((text) => text.startsWith('inchour')) + 1;
    expect(readFileSync(at('c.info'), 'utf8')).toContain(`DA:${line},1\n`);
  });

  it.each([
    [
      STIMULUS.replace('21C', '22C'),
      { file: 's.json', line: 8, expected: 'ST6 CLOCK\nTemp 22C', actual: 'ST6 CLOCK\nTemp 21C' },
    ],
    [
      STIMULUS.replace('"keys"', '"key"'),
      { file: 's.json', line: 3, message: expect.stringContaining('no part "key"') },
    ],
    [
      '[{"at": "1ms", "part": "keys", "press": "1"}]',
      { file: 'clock.asm', message: expect.stringContaining('checked nothing') },
    ],
  ])('fails at the right line (%#)', (stimulus, failure) => {
    const { status, json } = clock({ 's.json': stimulus }).st6('test', 'clock.asm', '--json');
    expect([status, json().suites[0].tests]).toMatchObject([1, [{ passed: false, failure }]]);
  });

  it('is found from the file that names it, and fails if it is missing', () => {
    const { st6 } = scratch({
      'main.asm': withVectors('stop\n\t.input "tests/all.inc"'),
      'tests/all.inc': '; @scenario My Run.json, as recorded\n; @scenario gone.json\n',
      'tests/my run.json': '[{"at": "0ms", "expect": "cycles == 0"}]',
    });
    expect(st6('test', 'main.asm').stdout).toMatch(
      /^pass .*My Run\.json.*\nFAIL .*gone\.json.*\n.*all\.inc:2:.*Cannot read/,
    );
  });
});

describe('@set', () => {
  const testOf = (body) => {
    const source = withVectors(`jp start\ncount\t.def 84h\nwide\t.def 85h\n; @test it\ncheck${body}\n\tret`);
    return scratch({ 'main.asm': source }).st6('test', 'main.asm');
  };

  it.each([
    '\tld a,count ; @set count = 5 @assert a == 5',
    '\n; @set count = 5\n; @set count = count + 1\n\tld a,count ; @assert a == 6',
    '\tld a,wide+1 ; @set wide,le16 = 1234h @assert a == 12h',
    '\tclr a\n\trlc a ; @set flags.c = 1 @assert a == 1',
    '\tldi a,1\n\tldi a,2 ; @set pc = over\nover\tnop ; @assert a == 1',
    '\tldi drb,1\n\tldi orb,1\n\tldi adcr,30h ; @set pins.PB0 = 2.5V\nbusy\tjrr EOC,adcr,busy\n\tld a,adr ; @assert a == 128',
    '\tclr a ; @setup is a word, and so is @set the flag @assert a == 0',
  ])('takes effect before its line: %j', (body) => expect(testOf(body)).toMatchObject({ status: 0, stderr: '' }));

  it.each([
    ['cuont = 1', /Did you mean 'count'/],
    ['5 = 1', /needs a register, a variable/],
    ['count = 300', /main\.asm:6:\d+: @set failed: 300 does not fit/],
    ['count 5', /such as @set count = 5/],
  ])('refuses %s', (text, message) => {
    const { status, stdout, stderr } = testOf(`\tnop ; @set ${text} @assert 1`);
    expect([status, stderr + stdout]).toEqual([1, expect.stringMatching(message)]);
  });

  it('does nothing outside a test', () => {
    const { st6 } = scratch({ 'main.asm': withVectors('clr a\n\tstop ; @set a = 5') });
    expect(st6('run', 'main.asm', '--json').json().a).toBe(0);
  });
});
