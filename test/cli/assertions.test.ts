import { expect, it } from 'vitest';
import { debuggingFixture } from '../support/debugging-fixtures';
import { lines, withVectors } from '../support/programs';
import { scratch } from '../support/scratch';

const disk = () =>
  scratch({ 'banked.asm': debuggingFixture('banked-values.asm'), 'checks.asm': debuggingFixture('assertions.asm') });

it('st6 run shows each variable in its own bank', () => {
  const run = (...flags) => disk().st6('run', 'banked.asm', '--until', 'done', ...flags).stdout;
  expect(run()).toMatch(/first +11h \(17\)\nsecond +22h \(34\)\n/);
  expect(JSON.parse(run('--json')).variables).toEqual({
    first: { address: 0, bank: 0x08, value: 0x11 },
    second: { address: 0, bank: 0x10, value: 0x22 },
  });
});

it('st6 run warns once of a false assertion, which fails only a strict run', () => {
  const { status, stderr } = disk().st6('run', 'checks.asm', '--time', '1ms');
  expect([status, stderr.match(/^.*\[assertion\]$/gm)]).toEqual([
    0,
    [expect.stringMatching(/^checks\.asm:7:43: warning: Assertion failed: buf == 99, with buf = 01h \(1\)/)],
  ]);
  expect(disk().st6('run', 'checks.asm', '--time', '1ms', '--strict').status).toBe(1);
});

it('a test cannot pass by reading a missing address, knows bit names, and gets a hint for buf+1', () => {
  const { stdout, stderr } = disk().st6('test', 'checks.asm', '--json');
  const [{ errors, tests }] = JSON.parse(stdout).suites;
  expect([errors, tests.map(({ failure }) => failure?.message)]).toEqual([
    [],
    [undefined, expect.stringMatching(/The ST6225 has nothing at data address 03h\..*\[&buf\+1\]/), undefined],
  ]);
  expect(stderr).toMatch(/checks\.asm:10:43: hint: .*The byte at that address is \[&buf\+1\]/);
});

it('a hint fails no test run, and an assertion in a macro reads its parameters and .set names', () => {
  const source = `buf .def 84h
        .macro put dst,value
        ldi dst,value           ; @assert dst == value && value == turn
        .endm
${withVectors('jp $')}
        .org 900h
turn    .set 1
check   put buf,1               ; @test
turn    .set 2
        put buf+1,2             ; @assert buf+1 == 2
        ret`;
  const { status, stdout, stderr } = scratch({ 'main.asm': lines(source) }).st6('test', 'main.asm');
  expect([status, stdout, stderr]).toEqual([0, expect.stringContaining('1 passed'), expect.stringContaining('hint')]);
});
