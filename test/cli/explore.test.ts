import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { CLI, scratch } from '../support/scratch';

/** Holding `mode` for a second turns the lamp on. Pressing `up` then reads `spare`, which was never written. */
const SOURCE = `        .vers "st6210"
time    .def 84h
spare   .def 85h
        .org 880h
reset   ldi ddrb,3
        ldi orb,3
        reti
idle    ldi time,200
held    jrs 0,dra,idle
        ldi x,0
pause   nop
        nop
        nop
        dec x
        jrnz pause
        dec time
        jrnz held
        ldi drb,1
armed   jrs 1,dra,armed
        ld a,spare
stuck   jrr 0,x,stuck
never   ldi drb,2
        jp never
        .org 0ffeh
        jp reset
`;
const CIRCUIT = JSON.stringify({
  parts: [
    { id: 'mode', type: 'button', pin: 'PA0' },
    { id: 'up', type: 'button', pin: 'PA1' },
  ],
});
const MENDED = SOURCE.replace('ld a,spare', 'ld a,time');
const FINDING = path.join('lamp.findings', 'unwritten-read-89E.stimulus.json');
const lamp = (source = SOURCE, more = {}) => scratch({ 'lamp.asm': source, 'lamp.circuit.json': CIRCUIT, ...more });
const BRIEFLY = ['--time', '60s'];

describe('st6 explore', () => {
  it('gives a finding at its line, whose file fails until the program is mended', () => {
    const { st6, write } = lamp();
    const { status, json } = st6('explore', 'lamp.asm', ...BRIEFLY, '--json');
    expect(status).toBe(1);
    const { findings, coverage, seed, seconds } = json();
    expect(findings).toMatchObject([
      { code: 'unwritten-read', file: 'lamp.asm', line: 20, address: 0x89e, stimulus: FINDING },
    ]);
    expect(findings[0].message).toMatch(/spare.* To get there: .*hold `mode`.*`up`/);
    expect({ coverage, seed, seconds: Math.ceil(seconds) }).toEqual({
      coverage: { instructions: 20, reached: 18 },
      seed: 1,
      seconds: 60,
    });
    const replay = st6('run', 'lamp.asm', '--stimulus', FINDING);
    expect(replay.stderr).toMatch(/lamp.asm:20:9: warning: .*\(at .*\[unwritten-read]/);
    expect(replay.status).toBe(1);
    write('lamp.asm', MENDED);
    expect(st6('run', 'lamp.asm', '--stimulus', FINDING).status).toBe(0);
  });

  it('says what it ran and missed when it finds nothing, the same on any number of threads', () => {
    const { st6, at } = lamp(MENDED);
    const [one, three] = ['1', '3'].map((count) =>
      st6('explore', 'lamp.asm', ...BRIEFLY, '--threads', count, '--lcov', `${count}.info`),
    );
    expect(one.status).toBe(0);
    expect(one.stdout).toMatch(
      /^Nothing found in (60|59\.9) s of chip time, which reached 18 of 20 instructions \(90%\)\. That is no proof\.\n.*never \(2\)\.\n$/,
    );
    const lcov = readFileSync(at('1.info'), 'utf8');
    expect(lcov.match(/^DA:\d+,0$/gm)).toEqual(['DA:22,0', 'DA:23,0']);
    expect([three.stdout, readFileSync(at('3.info'), 'utf8')]).toEqual([one.stdout, lcov]);
    expect(existsSync(at('lamp.findings'))).toBe(false);
  });

  it("holds every run to a scenario's `always` without `for`, and drops its other expectations", () => {
    const scenario = [
      { at: '1ms', always: '!pins.PB0' },
      { at: '0s', for: '10s', always: 'time == 200' },
      { at: '5ms', expect: 'time == 7' },
    ];
    const { st6 } = lamp(`${MENDED}; @scenario dark.json\n`, { 'dark.json': JSON.stringify(scenario) });
    const { findings } = st6('explore', 'lamp.asm', ...BRIEFLY, '--json').json();
    expect(findings).toMatchObject([
      { code: 'expectation', file: 'dark.json', line: 1, message: expect.stringContaining('lamp.asm:18') },
    ]);
    expect(st6('run', 'lamp.asm', '--stimulus', findings[0].stimulus).stderr).toContain('Expected !pins.PB0 to hold');
  });

  it('replaces only a file that it wrote, and that nobody has changed', () => {
    const { st6, at, write } = lamp();
    const explore = (seed) =>
      st6('explore', 'lamp.asm', ...BRIEFLY, '--json', '--seed', seed).json().findings[0].stimulus;
    explore('1');
    const first = readFileSync(at(FINDING), 'utf8');
    expect(explore('2')).toBe(FINDING);
    expect(readFileSync(at(FINDING), 'utf8')).not.toBe(first);
    const edited = first.replace('"mode"', '"up"');
    write(FINDING, edited);
    expect(explore('1')).toBe(FINDING.replace('89E', '89E-2'));
    expect(readFileSync(at(FINDING), 'utf8')).toBe(edited);
  });

  it('takes a dump with no set-up, and gives its coverage in a listing', () => {
    const { st6, at } = scratch({ 'lamp.asm': SOURCE });
    st6('build', 'lamp.asm', '-o', 'chip.hex');
    const [finding] = st6('explore', 'chip.hex', ...BRIEFLY, '--json', '--lcov', 'chip.info', '--out', 'found').json()
      .findings;
    expect(finding).toMatchObject({ code: 'unwritten-read', file: 'chip.hex', line: null, address: 0x89e });
    expect(readFileSync(at(finding.listing.file), 'utf8').split('\n')[finding.listing.line - 1]).toMatch(
      /ld\s+a,ram_85/,
    );
    expect(readFileSync(at('chip.info'), 'utf8')).toContain(`SF:${finding.listing.file}`);
    expect(st6('run', 'chip.hex', '--stimulus', finding.stimulus).stderr).toMatch(/chip.hex:89Eh: .*\[unwritten-read]/);
  });

  it.skipIf(process.platform === 'win32')('ends at Ctrl+C with what it has found saved', async () => {
    const { folder, at } = lamp();
    const child = spawn(process.execPath, [CLI, 'explore', 'lamp.asm', '--time', '1000h', '--json'], { cwd: folder });
    let [output, errors] = ['', ''];
    child.stdout.on('data', (text) => (output += text));
    child.stderr.on('data', (text) => (errors += text).includes('Replay it') && !child.killed && child.kill('SIGINT'));
    expect((await once(child, 'close'))[0]).toBe(130);
    expect(JSON.parse(output).findings).toMatchObject([{ stimulus: FINDING }]);
    expect(readdirSync(at('lamp.findings'))).toHaveLength(1);
  });

  it.each([
    [['lamp.asm', '--time', '0s'], '--time must be more than 0'],
    [['lamp.asm', '--out', 'lamp.asm'], 'lamp.asm is no folder'],
    [['lamp.asm', '--lcov', 'lamp.circuit.json'], 'is an input'],
    [['lamp.asm', '--stimulus', 'bad.json'], 'bad.json:1:'],
    [['broken.asm'], 'broken.asm:1:'],
  ])('refuses %j', (args, cause) => {
    const { status, stderr } = lamp(SOURCE, { 'bad.json': '[{"at": "1s", "part": "x"}]', 'broken.asm': ' lda 1' }).st6(
      'explore',
      ...args,
    );
    expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining(cause) });
  });
});
