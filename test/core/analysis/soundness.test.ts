import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Analysis, checkProgram } from '../../../core/analysis';
import { hasErrors } from '../../../core/diagnostics/diagnostic';
import { annotatedFirmware, caseText, firmwareJson } from '../../support/firmware';
import { boot, build } from '../../support/programs';
import { randomFirmware } from '../../support/random-firmware';
import { randomHardware, randomTickWaits } from '../../support/random-hardware';
import { brokenClaims, nothingSeen } from '../../support/witness';

/** SCALE=20 runs twenty times as many programs. */
const runs = (count) => ({ numRuns: Math.ceil(count * Number(process.env.SCALE ?? 1)), endOnFailure: true });
const TIME_LIMIT = 300_000 * Number(process.env.SCALE ?? 1);

const numbered = (source) =>
  String(source)
    .split('\n')
    .map((line, index) => `${index + 1} ${line}`)
    .join('\n');

/** Gives the analysis, having held each of its claims to a run. */
function holdToRun({ source, ram = [], ...options }, cycles, seen, shown = numbered(source)) {
  const assembly = build(source);
  fc.pre(!hasErrors(assembly.diagnostics));
  const analysis = new Analysis(assembly, options);
  checkProgram(analysis);
  const { machine } = boot(source, options);
  machine.edit(() => ram.forEach((value, offset) => machine.data.poke(0x80 + offset, value)));
  expect(brokenClaims(analysis, machine, cycles, seen), shown).toEqual([]);
  return analysis;
}

describe('no run leaves the values, depth, cycles and feeds that the analysis claims', { timeout: TIME_LIMIT }, () => {
  it('in programs with loops, pointers, tables, banks and pages', () => {
    const seen = nothingSeen();
    fc.assert(
      fc.property(randomFirmware, (program) => void holdToRun(program, 6000, seen)),
      runs(200),
    );
    expect(Math.min(seen.narrowValues, seen.boundedCalls, seen.boundedFeeds, seen.interrupts)).toBeGreaterThan(300);
  });

  it('in programs that write any value to any register, on every family', () => {
    const [seen, verdicts] = [nothingSeen(), []];
    const check = (program) => void verdicts.push(holdToRun(program, 40_000, seen).findings.watchdog.verdict);
    fc.assert(fc.property(randomHardware, check), runs(900));
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(300);
    expect(verdicts.filter((verdict) => verdict === 'proved').length).toBeGreaterThan(verdicts.length / 5);
  });

  it('in programs that wait for ticks, and keep interrupts off meanwhile', () => {
    const seen = nothingSeen();
    fc.assert(
      fc.property(fc.noBias(randomTickWaits), (program) => void holdToRun(program, 30_000, seen)),
      runs(120),
    );
    expect(seen.boundedCalls).toBeGreaterThan(50);
  });

  const SWAPS = {
    jrz: 'jrnz',
    jrnz: 'jrz',
    jrc: 'jrnc',
    jrnc: 'jrc',
    jrr: 'jrs',
    jrs: 'jrr',
    set: 'res',
    res: 'set',
    inc: 'dec',
    dec: 'inc',
    call: 'jp',
    jp: 'call',
    ret: 'reti',
    reti: 'ret',
    ldi: 'ld',
    cpi: 'cp',
    add: 'sub',
    sub: 'add',
  };
  const INSTRUCTION = /^(\w*\s+)([a-z]{2,4})\b(\s*[^;]*)/;
  const mutations = {
    drop: (line) => line.replace(INSTRUCTION, '$1nop '),
    swap: (line) =>
      line.replace(INSTRUCTION, (_, label, mnemonic, rest) => `${label}${SWAPS[mnemonic] ?? mnemonic}${rest}`),
    constant: (line, byte) => line.replace(/^(\w*\s+(?:ldi|cpi|andi|addi|subi)\s+[^,]+,)[^;]*/, `$1${byte} `),
    address: (line, byte) => line.replace(/^(\w*\s+(?:ldi|ld|inc|dec|clr)\s+)\w{2,}/, `$1${byte | 0x80}`),
  };

  it.each([
    ['triac', 25, 200_000],
    ['nicd', 12, 700_000],
    ['monitor', 15, 150_000],
    ['vending', 2, 600_000],
  ])('in %s.asm, with slips at random', (name, count, cycles) => {
    const lines = annotatedFirmware(name).split('\n');
    const slips = lines.flatMap((line, index) =>
      Object.values(mutations)
        .filter((mutate) => mutate(line, 1) !== line)
        .map((mutate) => ({ index, mutate })),
    );
    const stimulus = firmwareJson(`${name}.stimulus.json`).filter(
      (entry) => !['expect', 'shows', 'contains'].some((key) => key in entry),
    );
    const { parts } = firmwareJson(`${name}.circuit.json`);
    const seen = nothingSeen();
    const check = (chosen) => {
      const changed = new Map(
        chosen.map(([slip, byte]) => [slips[slip].index, slips[slip].mutate(lines[slips[slip].index], byte)]),
      );
      const source = Buffer.from(lines.map((line, index) => changed.get(index) ?? line).join('\n'));
      holdToRun({ source, stimulus, parts }, cycles, seen, JSON.stringify([...changed]));
    };
    const slip = fc.noBias(fc.tuple(fc.nat(slips.length - 1), fc.nat(255)));
    fc.assert(fc.property(fc.array(slip, { minLength: 1, maxLength: 2 }), check), runs(count));
    expect(seen.narrowValues).toBeGreaterThan(100);
  });
});

describe('the check of a run refutes', () => {
  const refuted = (name, falsify, options = {}) => {
    const source = Buffer.from(caseText(name));
    const analysis = new Analysis(build(source));
    const findings = Object.assign(Object.create(analysis.findings), falsify(analysis.findings));
    return brokenClaims(analysis, boot(source, options).machine, 40_000, nothingSeen(), findings);
  };

  it.each(['unsound-clear-loop-hits-watchdog', 'unsound-feed-with-sr-clear', 'unsound-handler-starts-watchdog'])(
    'a proof of %s',
    (name) =>
      expect(refuted(name, ({ watchdog }) => ({ watchdog: { ...watchdog, verdict: 'proved' } }))).toEqual([
        expect.stringContaining('the watchdog resets the chip'),
      ]),
  );

  it('a time that leaves a tail call out', () =>
    expect(
      refuted('unsound-tail-jump-time', () => ({ figuresOf: () => ({ cycles: { least: 62, most: 62 } }) })),
    ).toContainEqual(expect.stringContaining('took 1502 cycles')));

  it('a stack that takes the NMI for tied without saying so', () => {
    const stimulus = [{ at: '1ms', pin: 'NMI', level: 0 }];
    expect(refuted('unsound-nmi-reti-stack', () => ({ assumptions: [] }), { stimulus })).toContainEqual(
      expect.stringContaining('the stack overflows'),
    );
  });
});
