import { existsSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import Ajv from 'ajv';
import { describe, expect, it } from 'vitest';
import schema from '../../syntaxes/project.schema.json';
import { scratch } from '../support/scratch';

const MAIN = `
        .input "step.inc"
        .org 880h
reset   ldi a,MODEL+STEP
idle    jp idle
check   ldi a,MODEL             ; @test the model
        ret                     ; @assert a == 1
        .org 0ffeh
        jp reset
`;
const common = { main: 'src/main.asm', includePaths: ['inc'] };
const PROGRAMS = [
  { ...common, name: 'one', device: 'st6210', defines: { MODEL: 1 }, output: 'out/one.hex' },
  { ...common, name: 'two', device: 'st6220', defines: { MODEL: 2 }, clock: '4MHz', watchdog: 'hardware' },
];
const project = (programs = PROGRAMS) =>
  scratch({
    'st6.json': `// Both boards.\n${JSON.stringify({ version: 1, programs })}`,
    'src/main.asm': MAIN,
    'inc/step.inc': 'STEP    .equ 10h',
    'other/step.inc': 'STEP    .equ 20h',
  });

describe('st6.json', () => {
  it('fits its schema', () =>
    expect(new Ajv({ strict: false }).validate(schema, { version: 1, programs: PROGRAMS })).toBe(true));

  it('has every program built when no file is named', () => {
    const { st6, at } = project();
    expect(st6('build').stdout).toMatch(/one.hex: ST6210.*\(one\)\n.*\n.*main.hex: ST6220.*\(two\)/);
    expect(readFileSync(at('out/one.hex'), 'utf8')).toMatch(/^:..0880001711/);
    expect(readFileSync(at('src/main.hex'), 'utf8')).toMatch(/^:..0880001712/);
  });

  it('has every program checked and tested', () => {
    const { st6 } = project([PROGRAMS[0], { ...PROGRAMS[1], defines: {} }]);
    const errors = st6('check', '--json')
      .json()
      .diagnostics.filter(({ severity }) => severity === 'error');
    expect(new Set(errors.map(({ program }) => program))).toEqual(new Set(['two']));
    expect(project().st6('test').stdout).toMatch(/pass {2}one: the model[^]*FAIL {2}two: the model/);
  });

  it.each([
    [['src/main.asm'], 0x11],
    [['src/main.asm', '--program', 'two'], 0x12],
    [['--program', 'two'], 0x12],
    [['src/main.asm', '-D', 'model=5'], 0x15],
    [['src/main.asm', '-I', 'other'], 0x21],
    [['src/main.asm', '--editor-settings', '{"defines": {"MODEL": 5}, "includePaths": ["other"]}'], 0x11],
  ])('with run %j gives %i', (args, a) =>
    expect(
      project()
        .st6('run', ...args, '--until', 'idle', '--json')
        .json().a,
    ).toBe(a),
  );

  it('gives the clock and the watchdog, unless a flag does', () => {
    const run = (...args) =>
      project()
        .st6('run', '--program', 'two', '--time', '130ms', '--json', ...args)
        .json();
    expect(run()).toMatchObject({ cycles: 40_000, resets: 2 });
    expect(run('--clock', '8MHz', '--watchdog', 'software')).toMatchObject({ cycles: 80_000, resets: 0 });
  });

  it('gives its device to the image of a program', () => {
    const { st6 } = project([{ ...PROGRAMS[0], device: 'st6260' }]);
    st6('build');
    expect(st6('run', 'out/one.hex', '--time', '1ms', '--json').json().pins).toHaveProperty('PC4');
    expect(st6('run', 'out/one.hex', '--time', '1ms', '--json').json().pins).not.toHaveProperty('PC7');
  });

  it('names the programs when --program is wrong', () =>
    expect(project().st6('build', '--program', 'three')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/no program "three".*"one", "two"/),
    }));

  it('never writes two programs to one file', () => {
    const { st6, at } = project(PROGRAMS.map((program) => ({ ...program, output: undefined })));
    expect([st6('build').stderr, existsSync(at('src/main.hex'))]).toEqual([
      expect.stringContaining('one and two would both be written'),
      false,
    ]);
  });

  it.each([
    ['{"main": "src/main.asm" "name": "a"}', '3:25', 'comma expected'],
    ['{"mian": "src/main.asm"}', '3:2', 'Did you mean "main"'],
    ['{"name": "a"}', '3:1', 'needs "main"'],
    ['{"main": "gone.asm"}', '3:10', 'no file'],
    ['{"main": "src/main.asm", "device": "z80"}', '3:36', 'z80'],
    ['{"main": "src/main.asm", "clock": "fast"}', '3:35', 'not a clock'],
    ['{"main": "src/main.asm"},\n{"main": "src/main.asm"}', '4:1', 'Two programs'],
    ['['.repeat(10_000), '3:63', 'limit'],
  ])('with the entry %.60s builds nothing, and says where', (entry, place, cause) => {
    const { st6, write, at } = project();
    write('st6.json', `{"version": 1,\n"programs": [\n${entry}\n]}`);
    const { status, stderr } = st6('build', 'src/main.asm', '-I', 'inc', '-D', 'MODEL=1');
    expect([status, existsSync(at('src/main.hex'))]).toEqual([2, false]);
    expect(stderr).toMatch(new RegExp(`^st6.json:${place}: error: .*${cause}.*\\[bad-project]`));
  });

  it('when broken is in the JSON of check, and does not stop the formatter', () => {
    const { st6, write } = project();
    write('st6.json', '{"version": 2}');
    expect(st6('check', '--json').json().diagnostics).toMatchObject([
      { file: 'st6.json', line: 1, code: 'bad-project' },
    ]);
    expect(st6('format', 'src/main.asm').status).toBe(0);
  });
});

const NO_VECTOR = `
        .org 880h
start   ldi a,1                 ; @test one
        ret                     ; @assert a == 1
`;
const WARNED = `
        .warning "not for production"
        .org 880h
reset   jp reset
one     ldi a,1                 ; @test one
        ret                     ; @assert a == 1
        .org 0ffeh
        jp reset
`;

describe('--strict', () => {
  it.each(['build', 'check', 'run', 'test'])('makes %s fail on a warning, and only then', (command) => {
    const { st6, at } = scratch({ 'warned.asm': WARNED, 'clean.asm': WARNED.replace(/.*\.warning.*/, '') });
    expect(st6(command, 'warned.asm', '--strict')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('production'),
    });
    expect(existsSync(at('warned.hex'))).toBe(false);
    expect([st6(command, 'warned.asm').status, st6(command, 'clean.asm', '--strict').status]).toEqual([0, 0]);
  });

  it('counts a warning that only the run finds', () => {
    const { st6 } = scratch({ 'main.asm': WARNED.replace(/.*\.warning.*/, '') });
    st6('build', 'main.asm');
    expect(st6('run', 'main.hex', '--watchdog', 'hardware', '--strict')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('[watchdog-reset]'),
    });
  });
});

describe('a build', () => {
  it('prints the checksum, and what it sums', () => {
    const { st6 } = scratch({ 'main.asm': '\t.vers "st6210"\n\t.org 0ffeh\nreset\tjp reset' });
    // jp 0ffeh is E9 FF, and the ST6210 has 1,836 bytes of user ROM.
    expect(st6('build', 'main.asm').stdout).toContain(
      'Checksum 01E8h: the 16-bit sum of the 2 ROM bytes in the HEX file',
    );
    const filled = ((0xe9 + 0xff * 1835) & 0xffff).toString(16).toUpperCase();
    expect(st6('build', 'main.asm', '--fill', '0ffh').stdout).toContain(`${filled}h: the 16-bit sum of the 1836 ROM`);
  });

  it('without a reset vector says last that it will not start', () =>
    expect(scratch({ 'main.asm': NO_VECTOR }).st6('build', 'main.asm').stderr).toMatch(
      /will not start on a chip\.\n$/,
    ));

  it.skipIf(process.platform === 'win32')('through a link takes includes and output from beside the link', () => {
    const source = '\t.input "k.inc"\n\t.input "shared.inc"\n\t.byte K,S';
    const { st6, at, write } = scratch({ 'b/main.asm': source, 'b/k.inc': 'K .equ 2', 'b/shared.inc': 'S .equ 3' });
    mkdirSync(at('a'));
    symlinkSync(at('b/main.asm'), at('a/main.asm'));
    write('a/k.inc', 'K .equ 1');
    st6('build', 'a/main.asm');
    expect(readFileSync(at('a/main.hex'), 'utf8')).toMatch(/^:020000000103/);
    expect(existsSync(at('b/main.hex'))).toBe(false);
    write('a/k.inc', '');
    expect(st6('check', 'a/main.asm').stderr).toMatch(/^a\/main.asm:3:8: error/m);
  });

  it('keeps the accents of files in two code pages in its listing', () => {
    const { st6, at } = scratch({
      'main.asm': Buffer.from('; \xc9\xcd\xcd\xcd\xbb\n\t.input "a.inc"', 'latin1'),
      'a.inc': '; opóźnienie',
    });
    st6('build', 'main.asm', '--listing', 'main.lst');
    expect(readFileSync(at('main.lst'), 'utf8')).toMatch(/╔═══╗[^]*opóźnienie/);
  });
});

describe('a pattern', () => {
  const files = { 'a (old)/one.asm': WARNED, 'a (old)/TWO.ASM': WARNED, 'a (old)/notes.txt': 'text' };

  it('is expanded, in any letter case', () =>
    expect(scratch(files).st6('test', 'a (old)/*.asm').stdout).toMatch(/TWO.ASM[^]*one.asm[^]*2 passed/));

  it.each([
    [['format', '*.asm'], 'No file matches *.asm'],
    [['run', '*/???.asm'], 'matches 2 files'],
  ])('in %j is refused', (args, message) =>
    expect(scratch(files).st6(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) }),
  );
});
