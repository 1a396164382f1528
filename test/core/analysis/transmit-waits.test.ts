import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Analysis } from '../../../core/analysis';
import { hasErrors } from '../../../core/diagnostics/diagnostic';
import { boot, build, buildClean } from '../../support/programs';
import { startBits, TRANSMIT_RINGS } from '../../support/transmit-rings';
import { brokenClaims, nothingSeen } from '../../support/witness';

const SCALE = Number(process.env.SCALE ?? 1);
/** Eleven bits of 832 clocks, at 13 clocks a cycle. */
const FRAME = 704;

const bytes = (text) => Buffer.from(text);
const putOf = (analysis) => analysis.routines.find(({ name }) => name === 'put' || name === 'putc');
const mostOf = (analysis) => analysis.findings.figuresOf(putOf(analysis))?.cycles?.most;

function changed(name, ...edits) {
  return edits.reduce((text, [find, put]) => {
    expect(text).toMatch(find);
    return text.replace(find, put);
  }, TRANSMIT_RINGS[name]);
}

/** The longest that one call of `put` lasts in a run, finished or not, with the handlers' time. */
function longestCall(analysis, text, stimulus, cycles) {
  const { machine } = boot(bytes(text), { stimulus });
  const entry = putOf(analysis).address;
  let [since, depth, longest] = [undefined, 0, 0];
  machine.observer = {
    arrived(address) {
      if (since !== undefined && machine.cpu.depth < depth) since = undefined;
      if (address === entry && since === undefined) [since, depth] = [machine.cpu.cycles, machine.cpu.depth];
      longest = Math.max(longest, machine.cpu.cycles - (since ?? Infinity));
    },
  };
  machine.trapEverywhere = true;
  machine.run({ cycles });
  return longest;
}

describe("a wait for the UART's handler to send", { timeout: 120_000 * SCALE }, () => {
  it.each(Object.keys(TRANSMIT_RINGS))('has a bound that runs keep: %s', (name) => {
    const text = TRANSMIT_RINGS[name];
    const analysis = new Analysis(buildClean(bytes(text)));
    const frames = name === 'a wait until all has been sent' ? 10 : 1;
    expect(mostOf(analysis)).toBeLessThan((frames + 0.5) * FRAME);
    expect(analysis.findings.assumptions.map((one) => one.text).join()).toContain('receives nothing while it sends');
    const stimulus = startBits(300, 1230, 60_000);
    expect(brokenClaims(analysis, boot(bytes(text), { stimulus }).machine, 36_000)).toEqual([]);
    expect(longestCall(analysis, text, stimulus, 36_000)).toBeGreaterThan(FRAME / 2);
  });

  const slowly = (count) => `\tldi v,${count}\n\tdec v\n\tjrnz $-1\n`;
  const COUNT = 'a count that includes the byte under way';
  it.each([
    ['the busy flag is never cleared', 'head and tail', [/\tres BUSY,flags\n/, '']],
    ['the busy flag starts set', 'head and tail', [/\tldi ddrd/, '\tset BUSY,flags\n$&']],
    ['the transmit interrupt is off', 'head and tail', [/uartcr,37h/, 'uartcr,27h']],
    ['the wait keeps interrupts off', 'head and tail', [/^full/m, '\tldi ior,0\n$&']],
    ['nothing sets TXMT at first', 'a toggled enable and no busy flag', [/ldi uartdr,0/, 'nop']],
    [
      'the flag is set after the byte has gone',
      'a busy flag alone',
      [/(\tset BUSY,flags\n)(.*\n.*\n)/, `$2${slowly(150)}$1`],
    ],
    ['a mask is missing', 'a busy flag alone', [/\tcall put\n/, `$&\tld a,flags\n${slowly(150)}\tld flags,a\n`]],
    ['a long mask lets the receive path clear TXMT', COUNT, [/^queued/m, `queued${slowly(250)}`]],
    [
      'a slow receive path clears TXMT',
      COUNT,
      [/(jrr RXRDY,uartcr,sent\n)/, `$1${slowly(150)}`],
      [/\tinc count\n/, `$&${slowly(80)}`],
      [/^main/m, `${slowly(100)}$&`],
    ],
    [
      'a write of what was read clears TXMT',
      'a vector shared with the timer',
      [/\tset 5,flags\n/, `\tld a,uartcr\n${slowly(20)}\tld uartcr,a\n`],
    ],
    [
      'another handler holds the receive path up',
      COUNT,
      [/\tldi ddrd/, '\tldi armc,0\n\tldi orb,10h\n$&'],
      [/jp serve\n\treti\n\tnop\n\treti\n\tnop/, 'jp serve\n\treti\n\tnop\n\tjp slow'],
      [/^serve/m, `slow\tldi left,20 ; @every 3ms\n${slowly(250).replaceAll('v', 'y')}\treti\n$&`],
    ],
  ])('has none, and a run hangs, if %s', (_, name, ...edits) => {
    const text = changed(name, ...edits);
    const analysis = new Analysis(buildClean(bytes(text)));
    expect(mostOf(analysis) ?? Infinity).toBe(Infinity);
    const presses = Array.from({ length: 60 }, (_, edge) => ({
      at: `${1000 + edge * 1710}us`,
      pin: 'PB4',
      level: edge % 2,
    }));
    const hangs = (traffic) => longestCall(analysis, text, [...traffic, ...presses], 90_000) > 30 * FRAME;
    expect([[], ...[0, 100, 200, 500, 900, 1600].map((from) => startBits(from, 310, 150_000))].some(hangs)).toBe(true);
  });

  it('takes the bound from a routine if it hangs in only some of its calls', () => {
    const analysis = new Analysis(buildClean(bytes(changed(COUNT, [/\tdec count\n/, '\tnop\n']))));
    expect(mostOf(analysis)).toBe(Infinity);
  });

  it('takes the time of another handler from the frame, and has no bound if that may come at any rate', () => {
    const withKey = (claim) =>
      changed(
        COUNT,
        [/\tldi ddrd/, '\tldi orb,10h\n$&'],
        [/(jp serve\n\treti\n\tnop\n)\treti\n\tnop/, '$1\tjp key'],
        [/^serve/m, `key\tinc pause${claim}\n\treti\n$&`],
      );
    const [rare, any] = [' ; @every 3ms', ''].map((claim) => mostOf(new Analysis(buildClean(bytes(withKey(claim))))));
    expect([rare < 2 * FRAME, any]).toEqual([true, Infinity]);
  });

  it('has no bound if the NMI changes what the handler works with', () => {
    const withNmi = (body) =>
      changed(
        'head and tail',
        [/\treti\n\tnop\n\tjp reset/, '\tjp nmi\n\tjp reset'],
        [/^serve/m, `nmi\t${body}\n\treti\n$&`],
      );
    const [harmless, harmful] = ['inc pause', 'ldi a,0'].map((body) =>
      mostOf(new Analysis(buildClean(bytes(withNmi(body))))),
    );
    expect([harmless < 2 * FRAME, harmful]).toEqual([true, Infinity]);
  });

  it('gives up on a slice that takes in much of the program', () => {
    const withSwitches = (count) =>
      changed('a busy flag alone', [/^main/m, `${'\tldi ior,0\n\tldi ior,10h\n'.repeat(count)}$&`]);
    const [few, many] = [20, 120].map((count) => mostOf(new Analysis(buildClean(bytes(withSwitches(count))))));
    expect([few < 2 * FRAME, many]).toEqual([true, Infinity]);
  });

  it('is bounded by the slowest rate at which a frame starts', () => {
    const text = changed('a busy flag alone', [/uartcr,37h/, 'uartcr,31h'], [/\tld uartdr,a\n/, '$&\tset 2,uartcr\n']);
    const analysis = new Analysis(buildClean(bytes(text)));
    expect(mostOf(analysis)).toBeGreaterThan(8 * FRAME);
    expect(mostOf(analysis)).toBeLessThan(9 * FRAME);
  });

  it('allows for a slower rate that is set while a frame is sent', () => {
    const text = changed('a busy flag alone', [
      /\tld uartdr,a\n/,
      '\tldi uartcr,37h\n$&\tres 1,uartcr\n\tres 2,uartcr\n',
    ]);
    const most = mostOf(new Analysis(buildClean(bytes(text))));
    // BR = 0 divides the clock by 6656, which is eight times 832.
    expect(most).toBeGreaterThan(8 * FRAME);
    expect(most).toBeLessThan(9 * FRAME);
  });

  it.each([
    ['the handler', '$&', 'jrs BUSY,flags,full'],
    ['TXMT', 'put\tldi uartcr,7\n\tld uartdr,a\n', 'jrr TXMT,uartcr,full'],
    ['the timer', 'put\tldi tcr,200\n\tldi tscr,2ch\n', 'jrr TMZ,tscr,full'],
  ])('has no bound if a STOP halts the clock in a wait for %s', (_, start, poll) => {
    const [awake, stopped] = ['nop', 'stop'].map((sleep) =>
      changed(
        'a busy flag alone',
        [/\tldi ddrd/, '\tldi orb,10h\n$&'],
        [/^put\t.*\n/m, start],
        [/\tjrs BUSY,flags,full/, `\tcall nap\n\t${poll}`],
        [/^serve/m, `nap\t${sleep} ; @loop 2ms\n\tjrs 4,drb,nap\n\tret\n$&`],
        // An active watchdog would make STOP act as WAIT.
        [/ldi wdr,0feh/g, 'nop'],
      ),
    );
    const boundIfAwake = mostOf(new Analysis(buildClean(bytes(awake))));
    const analysis = new Analysis(buildClean(bytes(stopped)));
    expect(mostOf(analysis)).toBe(Infinity);
    const presses = Array.from({ length: 200 }, (_, edge) => ({ at: `${edge * 500}us`, pin: 'PB4', level: edge % 2 }));
    expect(longestCall(analysis, stopped, presses, 60_000)).toBeGreaterThan(boundIfAwake);
  });

  it('keeps its bound in runs, or loses it, after slips at random', () => {
    const slips = [
      (line) => line.replace(/\t.*/, '\tnop'),
      (line) => line.replace(/jrs|jrr|jrz|jrnz|set|res\b|inc|dec/, (word) => OPPOSITE[word]),
      (line, byte) => line.replace(/(ldi|cpi|andi)(\s+\w+),.*/, `$1$2,${byte}`),
      (line, byte) => `${line}\n\tcall delay${byte % 3}`,
      (line, byte) =>
        `${line}\n\t${['ldi ior,0', 'ldi ior,10h', 'ldi uartcr,37h', 'res TXMT,uartcr', 'ldi uartdr,1'][byte % 5]}`,
    ];
    const OPPOSITE = {
      jrs: 'jrr',
      jrr: 'jrs',
      jrz: 'jrnz',
      jrnz: 'jrz',
      set: 'res',
      res: 'set',
      inc: 'dec',
      dec: 'inc',
    };
    const delays = [20, 90, 250].map((count, index) => `delay${index}${slowly(count)}\tret\n`).join('');
    let bounded = 0;
    const check = ([name, place, slip, byte, from, gap]) => {
      const lines = TRANSMIT_RINGS[name].split('\n');
      const first = lines.findIndex((line) => /^putc?\s/.test(line));
      const index = first + (place % (lines.findLastIndex((line) => /^(done|ua_end)/.test(line)) - first));
      const text = lines
        .with(index, slip(lines[index], byte))
        .join('\n')
        .replace(/^\s+\.org 0ff0h/m, `${delays}$&`);
      fc.pre(text !== TRANSMIT_RINGS[name] && !hasErrors(build(bytes(text)).diagnostics));
      const analysis = new Analysis(build(bytes(text)));
      if (!(mostOf(analysis) < Infinity)) return;
      bounded++;
      const { machine } = boot(bytes(text), { stimulus: startBits(from, gap, 70_000) });
      expect(brokenClaims(analysis, machine, 40_000, nothingSeen()), text).toEqual([]);
    };
    const draw = fc.tuple(
      fc.constantFrom(...Object.keys(TRANSMIT_RINGS)),
      fc.nat(999),
      fc.constantFrom(...slips),
      fc.nat(255),
      fc.nat(1200),
      fc.constantFrom(310, 1230, 2900),
    );
    fc.assert(fc.property(fc.noBias(draw), check), { numRuns: 40 * SCALE, endOnFailure: true });
    expect(bounded).toBeGreaterThan(7 * SCALE);
  });
});
