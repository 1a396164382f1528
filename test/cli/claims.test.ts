import { describe, expect, it } from 'vitest';
import { boot, withVectors } from '../support/programs';
import { scratch } from '../support/scratch';

const VERS = '\t.vers "st6210"\n';
const circuit = (...parts) => JSON.stringify({ version: 1, parts });

describe('a run checks @every', () => {
  // Interrupts are held off for up to 2.5 ms, so the handler is entered late by a varying time.
  const source = (rate) =>
    VERS +
    withVectors(
      `ldi orb,1 / reti\nmain ldi ior,0 / clr x\nbusy dec x / jrnz busy / ldi ior,10h / jp main\nedge reti ; @every ${rate}`,
      { '0ff4h': 'jp edge' },
    );
  const run = (rate) =>
    scratch({
      'p.asm': source(rate),
      'p.circuit.json': circuit({ id: 'mains', type: 'pulses', pin: 'PB0', frequency: '100Hz' }),
    }).st6('run', 'p.asm', '--time', '200ms', '--strict');

  it('by the times of the requests, not of the entries', () => expect(run('10ms')).toMatchObject({ status: 0 }));

  it('and gives the real time', () => {
    const { status, stderr } = run('10.1ms');
    expect(stderr).toMatch(/@every allows one interrupt in 10.1 ms, and this one came after 10 ms.*\[assertion\]/);
    expect(status).toBe(1);
  });
});

describe('a run checks a @loop that gives a time', () => {
  const run = (bound) =>
    scratch({
      'p.asm': VERS + withVectors(`reti\nkey jrs 0,drb,key ; @loop ${bound}\nidle jp idle`),
      'p.stimulus.json': '[{"at": "5ms", "pin": "PB0", "level": 0}]',
    }).st6('run', 'p.asm', '--time', '20ms', '--stimulus', 'p.stimulus.json').stderr;

  it.each(['6ms', '4.5ms..5.5ms'])('%s holds', (bound) => expect(run(bound)).not.toContain('@loop'));
  it('too long', () => expect(run('4ms')).toMatch(/@loop allows 4 ms, and the loop has taken 4.0\d+ ms/));
  it('too short', () => expect(run('6ms..9ms')).toMatch(/6 ms to 9 ms, and the loop has ended after 4.99\d ms/));
});

describe('a timer that counts its pin', () => {
  const kinds = (code, options = {}) =>
    boot(VERS + withVectors(`reti / ${code}\nidle jp idle`), options)
      .runFor(0.002)
      .kinds();

  it.each(['ldi tscr,08h', 'ldi tscr,18h'])('is noticed at %s', (code) => {
    const { notices } = boot(VERS + withVectors(`reti / ${code}\nidle jp idle`)).runFor(0.002);
    expect(notices).toMatchObject([{ kind: 'timer-counts-pin', line: code }]);
  });

  it.each([
    ['it counts the clock', 'ldi tscr,28h', {}],
    ['TOUT is set just after PSI', 'set PSI,tscr / set TOUT,tscr', {}],
    ['a stimulus drives the pin later', 'ldi tscr,08h', { stimulus: [{ at: '1s', pin: 'TIMER', level: 1 }] }],
    ['a part drives the pin', 'ldi tscr,08h', { parts: [{ id: 'p', type: 'pulses', pin: 'TIMER', frequency: '1Hz' }] }],
  ])('is not noticed when %s', (_, code, options) => expect(kinds(code, options)).toEqual([]));
});

it.each([
  ['andi a,0', []],
  ['ld a,84h / sub a,84h', []],
  ['ld a,84h / andi a,0', []],
  ['ld a,84h / sub a,85h', ['unwritten-read']],
  ['andi a,1', ['unwritten-read']],
])('a run of %s notices %j', (code, kinds) =>
  expect(
    boot(VERS + withVectors(`${code}\nidle jp idle`))
      .runFor(0.001)
      .kinds(),
  ).toEqual(kinds),
);
