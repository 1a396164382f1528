import { readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, it } from 'vitest';
import { connectDebugger } from '../support/debug-client';
import { ROOT, withVectors } from '../support/programs';

const circuit = JSON.stringify({ version: 1, parts: [{ id: 'go', type: 'button', pin: 'PA0' }] });
/** A press leads to the code. Before that, a byte is read that was never written. */
const afterPress = (code, vectors) =>
  `\t.vers "st6210"\nn\t.def 84h\n${withVectors(`clr n\n\treti\n\tld a,90h\nidle\tldi wdgr,0feh\n\tjrs 0,dra,idle\n${code}`, vectors)}`;

async function explored(source, files = {}, flags = []) {
  const session = await connectDebugger({ 'main.asm': source, 'main.circuit.json': circuit, ...files });
  const { findings } = session.st6('explore', 'main.asm', '--time=5s', '--threads=1', '--json', ...flags).json();
  return Object.assign(session, { findings });
}

/** Slowly, so that only a run at full speed gets there. */
async function runTo(session, { stimulus }, finding, filters = []) {
  await session.launch({ stimulus, finding, speed: 1e-6 });
  await session.request('setExceptionBreakpoints', { filters });
  return session.go('configurationDone');
}

const ALL_FILTERS = ['stack-overflow', 'watchdog-reset', 'assertion', 'runaway', 'unwritten-read', 'bad-access'];

it.each([
  ['stack-overflow', 'Stack overflow', 'deep\tcall deep'],
  ['watchdog-reset', 'Watchdog reset', '\tldi wdgr,0ffh\nhang\tjp hang'],
  ['illegal-opcode', 'Illegal opcode', '\t.byte 25h'],
  ['stack-underflow', 'Return on an empty stack', '\tret\n\tjp idle'],
  ['unprogrammed-rom', 'Running into unprogrammed ROM', '\tjp 900h'],
  ['write-only', 'Read of a write-only register', '\tld a,ior\n\tjp idle'],
  ['assertion', 'Assertion failed', '\tinc n ; @assert n < 1\n\tjp idle'],
  ['assertion', 'Assertion failed', '\tinc n\n\tjp idle\n; @always n < 3'],
])('runs to a finding of %s with every filter off', async (code, description, failing) => {
  const session = await explored(afterPress(failing));
  const finding = session.findings.find((found) => found.code === code);
  const stop = await runTo(session, finding, finding);
  expect(stop).toMatchObject({ reason: 'exception', description });
  expect(finding.message).toContain(stop.text.replace(/ \([^(]*\)$/, ''));
  const cycles = Number(await session.evaluate('cycles'));
  expect(Math.abs((cycles * 13) / 8e6 - finding.seconds)).toBeLessThan(1e-5);
  await session.go('stepBack');
  expect(Number(await session.evaluate('cycles'))).toBeLessThan(cycles);
});

it('runs to a broken `always` of a scenario', async () => {
  const files = { 's.json': '[{"at": "0ms", "always": "n < 2"}]' };
  const session = await explored(afterPress('\tinc n\n\tjp idle'), files, ['--stimulus=s.json']);
  const finding = session.findings.find(({ code }) => code === 'expectation');
  expect(await runTo(session, finding, finding)).toMatchObject({ description: 'Expectation failed' });
  expect(await session.evaluate('n,d')).toBe('2');
});

it('passes a breakpoint and an earlier warning with the same code, and then goes back to them', async () => {
  const session = await explored(afterPress('\tld a,91h\n\tjp idle'));
  const finding = session.findings.find(({ line }) => line === session.lineOf('91h'));
  await session.launch({ stimulus: finding.stimulus, finding });
  await session.request('setExceptionBreakpoints', { filters: ALL_FILTERS });
  await session.breakAt(['clr n']);
  expect((await session.go('configurationDone')).text).toMatch(/^Address 91h is read/);
  expect(await session.walk('reverseContinue', 3)).toEqual(['ld a,91h', 'ld a,90h', 'start clr n']);
});

it('tells the failures of one instruction apart by their time', async () => {
  const session = await explored(afterPress('\tinc n ; @assert n < 1\n\tjp idle'));
  session.write('s.json', '[{"at": "0ms", "part": "go", "press": true, "for": "10ms"}]');
  await runTo(session, { stimulus: 's.json' }, { code: 'assertion', seconds: 0.001 });
  expect(Number(await session.evaluate('n,d'))).toBeGreaterThan(10);
});

it('finds the line again after an edit, and says when the bug is mended', async () => {
  const session = await explored(afterPress('\tld a,91h\n\tjp idle'));
  const finding = session.findings.at(-1);
  const atLine = { code: finding.code, file: 'main.asm', line: finding.line + 1 };
  session.write('main.asm', afterPress('\tnop\n\tld a,91h\n\tjp idle'));
  expect((await runTo(session, finding, atLine)).text).toMatch(/^Address 91h is read/);
  session.write('main.asm', afterPress('\tclr 91h\n\tld a,91h\n\tjp idle'));
  expect((await session.go('restart')).text).toMatch(/did not come again\. A warning with the same code came at/);
});

it('runs to the finding of a dump', async () => {
  const example = (name) => readFileSync(path.join(ROOT, 'examples', name), 'utf8');
  const session = await connectDebugger({
    'main.asm': example('heater.asm').replace('ldi a,HEAT', 'ld a,0a0h'),
    'main.circuit.json': example('heater.circuit.json'),
  });
  session.st6('build', 'main.asm');
  const [finding] = session.st6('explore', 'main.hex', '--time=2min', '--threads=1', '--json').json().findings;
  await session.launch({ program: 'main.hex', stimulus: finding.stimulus, finding });
  expect(await session.go('configurationDone')).toMatchObject({ description: 'Read of RAM that was never written' });
});

it.each([
  ['stack-overflow', /"finding": Expected a warning with its code/],
  [{ code: 'overflow' }, /"code": "overflow" is not one of/],
  [{ code: 'assertion', seconds: '2s' }, /"seconds": "2s" is no number/],
])('refuses the finding %j', async (finding, message) => {
  const session = await connectDebugger({ 'main.asm': withVectors('jp start') });
  await expect(session.launch({ finding })).rejects.toThrow(message);
});
