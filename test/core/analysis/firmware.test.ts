import { readFileSync } from 'node:fs';
import path from 'node:path';
import { describe, expect, it } from 'vitest';
import { buildReport } from '../../../core/output/report';
import { analyse, boot, problems, ROOT } from '../../support/programs';

const read = (name) => readFileSync(path.join(ROOT, name), 'utf8');
const FOLDERS = { 'clock.asm': 'firmware', 'lamp.asm': 'firmware' };
const fixture = (name) => read(`test/fixtures/${FOLDERS[name] ?? 'analysis'}/${name}`);
// Buffers are taken as they are, so a ` / ` in a comment stays one.
const check = (text, options = {}) => analyse(Buffer.from(text), options);
const reportOf = (text, options = {}) => buildReport(check(text, options).analysis, String);
const routine = (report, name) => report.routines.find((candidate) => candidate.name === name);

describe.each(['clock.asm', 'lamp.asm', 'logger.asm', 'boiler.asm'])('%s', (name) => {
  it('draws no warning, and has a bound on every routine, on its stack and on its watchdog', () => {
    const { warnings, analysis } = check(fixture(name));
    const { routines, stackComplete, watchdog } = buildReport(analysis, String);
    expect(warnings).toEqual([]);
    expect(routines.filter(({ mostCycles }) => mostCycles === null).map(({ kind }) => kind)).toEqual(['reset']);
    expect([stackComplete, watchdog.verdict, watchdog.limitCycles]).toEqual([
      true,
      'proved',
      Math.floor((64 * 3072) / 13),
    ]);
  });

  it('runs for a second within the stretch between feeds that was proved', () => {
    const { analysis } = check(fixture(name));
    const { machine, cpu, kinds } = boot(Buffer.from(fixture(name)));
    const feeds = [];
    machine.watch(new Set([0xd8]));
    machine.observer = { ...machine.observer, accessed: () => feeds.push(cpu.cycles) };
    machine.run({ time: 8e6 });
    const longest = feeds.reduce((most, cycles, index) => Math.max(most, cycles - (feeds[index - 1] ?? cycles)), 0);
    expect(kinds()).toEqual([]);
    expect(longest).toBeGreaterThan(100);
    expect(longest).toBeLessThanOrEqual(analysis.findings.watchdog.longestCycles);
  });
});

it.each([
  ['clock.asm', 'nibble', 126, 126],
  ['clock.asm', 'lcddata', 284, 284],
  ['clock.asm', 'lcdcmd', 288, 288],
  ['clock.asm', 'lcdinit', 30_714, 30_714],
  ['clock.asm', 'msec', 1238, 24_646],
  ['lamp.asm', 'pause', 62_006, 62_006],
  ['counted-delay.asm', 'pause', 61_846, 61_846],
])('in %s, %s takes %i to %i cycles', (file, name, leastCycles, mostCycles) =>
  expect(routine(reportOf(fixture(file)), name)).toMatchObject({ leastCycles, mostCycles, unbounded: null }),
);

it('says what routines take and change, in the names that they use', () => {
  const [clock, logger, boiler] = ['clock.asm', 'logger.asm', 'boiler.asm'].map((name) => reportOf(fixture(name)));
  expect(routine(clock, 'split')).toMatchObject({ inputs: ['A'], changes: ['A', 'V', 'Z', 'C'] });
  expect(routine(clock, 'lcdstr').inputs).toEqual(['X', 'pa', 'pc_', 'DRWR']);
  // Two names for one byte.
  expect(routine(logger, 'times').inputs).toEqual(['A', 'factor']);
  expect(routine(logger, 'delay').changes).toEqual(['dly_l', 'dly_h', 'WDGR', 'Z']);
  // What is saved and put back is neither taken nor changed.
  expect(routine(boiler, 'show')).toMatchObject({
    inputs: ['A'],
    changes: ['A', 'V', 'W', 'count', 'DRC', 'DRWR', 'Z', 'C'],
  });
  expect(routine(clock, 'timer').changes.filter((name) => ['A', 'X', 'Z', 'key'].includes(name))).toEqual(['key']);
  expect(routine(boiler, 'keys').changes).toContain('EEPROM');
});

const MORE_BUGS = [
  ['logger.asm', 'Y is not put back', 'kept    ld a,save_y\n        ld y,a', 'kept', 'handler-clobber'],
  [
    'logger.asm',
    'the early way out skips the restore of A',
    '        jp tdone\nsample',
    '        ldi a,1\n        reti\nsample',
    'handler-clobber',
  ],
  [
    'logger.asm',
    'TMZ is cleared on one path only',
    '        res 7,tscr\n        dec ticks\n        jrz sample\n        jp tdone\nsample',
    '        dec ticks\n        jrz sample\n        jp tdone\nsample  res 7,tscr\n',
    'flag-not-cleared',
  ],
  [
    'logger.asm',
    'the bit counter lies on the byte that is sent',
    'bits    .def 9ch',
    'bits    .def 9bh',
    'shared-address',
  ],
  [
    'logger.asm',
    'the text is not stepped into its second window',
    '        jrr 7,x,puts1\n',
    '        jp puts1\n',
    'window-crossing',
  ],
  ['logger.asm', 'the set-up is read from the wrong window', 'ldi drwr,setup.w', 'ldi drwr,help.w', 'wrong-window'],
  [
    'logger.asm',
    'the delay does not feed',
    'del2    dec dly_l\n        ldi wdr,0feh',
    'del2    dec dly_l',
    'watchdog-timeout',
  ],
  ['logger.asm', 'a command is compared with an address', "cpi a,'D'", "cp a,'D'", 'constant-as-address'],
  [
    'logger.asm',
    'the counter of a loop is loaded in it',
    'ror1    rlc a',
    'ror1    ldi y,8\n        rlc a',
    'endless-loop',
  ],
  [
    'boiler.asm',
    'the last handler has no RETI',
    '        ldi adcr,10h\n        reti\n',
    '        ldi adcr,10h\n',
    'runs-into-data',
  ],
  [
    'boiler.asm',
    'the state is never set',
    '        clr state\n        clr flags',
    '        clr flags',
    'unwritten-read',
  ],
  [
    'boiler.asm',
    'the goal is stored in the RAM bank',
    'down    dec goal\n        bank 1',
    'down    dec goal',
    'wrong-bank',
  ],
  ['boiler.asm', 'the overflow is not cleared', 'overflow\n        clr arsc0', 'overflow', 'flag-not-cleared'],
  [
    'boiler.asm',
    'a load comes between a compare and its branch',
    'cpi a,3\n',
    'cpi a,3\n        ldi a,10\n',
    'lost-flag',
  ],
  ['boiler.asm', 'a pin of a port with inputs is set', 'ldi ddrc,1fh', 'ldi ddrc,1ch', 'port-rmw'],
].map(([program, bug, find, put, code]) => ({ program, bug, find, put, codes: [code] }));

it.each([...JSON.parse(fixture('bugs.json')), ...MORE_BUGS])('$program: $bug', ({ program, find, put, codes }) => {
  expect(fixture(program)).toContain(find);
  const { diagnostics } = check(fixture(program).replace(find, put));
  const found = problems(diagnostics).map(({ code }) => code);
  expect(
    codes.filter((code) => found.includes(code)),
    found.join(),
  ).not.toEqual([]);
});

it.each([
  ['clock-line-in-latch.asm', {}, ['port-rmw@drb', 'port-rmw@drb'], {}],
  ['constant-past-window.asm', {}, ['window-crossing@ld a,steps.d+40'], {}],
  ['counted-delay.asm', {}, ['watchdog-timeout@clr x'], { watchdog: { verdict: 'fails' } }],
  ['counted-delay.asm', { defines: { QUIET: 1 } }, [], { watchdog: { verdict: 'unused' } }],
  ['deep-before-interrupts.asm', {}, [], { stackDepth: 6, stackComplete: true }],
  ['falls-into-data.asm', {}, ['runs-into-data@nop'], { stackComplete: false }],
  ['handler-changes-a.asm', {}, ['stack-depth@call d7'], { stackDepth: 8 }],
])('%s with %j', (name, options, warnings, report) => {
  const result = check(fixture(name), options);
  expect(
    result.all.filter(
      (mark) => !mark.startsWith('unused-symbol') && !(name.startsWith('falls') && mark.startsWith('unreachable')),
    ),
  ).toEqual(warnings);
  expect(buildReport(result.analysis, String)).toMatchObject(report);
});
