import fc from 'fast-check';
import { expect, it } from 'vitest';
import { routinesOf } from '../../../core/analysis/routines';
import { analyse, boot } from '../../support/programs';
import { arithmetic } from '../../support/random-programs';

const ROUTINES = 5;
const step = fc.oneof(
  { weight: 5, arbitrary: arithmetic.map((text) => ({ text })) },
  {
    weight: 3,
    arbitrary: fc.record({
      branch: fc.constantFrom('jrz ', 'jrnz ', 'jrc ', 'jrnc ', 'jrr 0,84h,', 'jrs 1,a,'),
      by: fc.integer({ min: -1, max: 3 }),
    }),
  },
  {
    weight: 2,
    arbitrary: fc.record({
      leap: fc.constantFrom('call', 'call', 'call', 'jp'),
      ahead: fc.integer({ min: 1, max: 2 }),
      into: fc.nat(3),
    }),
  },
  { weight: 1, arbitrary: fc.constantFrom({ text: 'ret' }, { text: 'ret' }, { text: 'reti' }) },
);

/** Routines that call and jump into later ones, anywhere, under a timer interrupt and an NMI that call them too. */
function sourceOf(routines, interrupts, setUp) {
  const label = (routine, line) => `r${routine}_${Math.max(0, Math.min(line, routines[routine].length))}`;
  const text = ({ text: plain, branch, by, leap, ahead, into }, routine, line) =>
    plain ??
    (branch
      ? branch + label(routine, line + by)
      : routine + ahead < ROUTINES
        ? `${leap} ${label(routine + ahead, into)}`
        : 'nop');
  const bodies = routines.flatMap((steps, routine) =>
    [...steps, { text: 'ret' }].map((one, line) => `${label(routine, line)} ${text(one, routine, line)}`),
  );
  return `\t.org 100h\nstart ${interrupts ? 'ldi tscr,78h / ldi ior,10h' : 'nop'} / ${setUp}\nmain call r0_0 / inc 84h / ld a,84h / call r1_0 / jp main
tick ld 90h,a / call r4_0 / res 7,tscr / ld a,90h / reti\nnmi ld 91h,a / call r4_0 / ld a,91h / reti
${bodies.join('\n')}${interrupts ? ' / .org 0ff2h / jp tick / .org 0ffch / jp nmi' : ''} / .org 0ffeh / jp start`;
}

it('no run goes deeper, longer or shorter than the analysis allows, or runs what it calls unreachable', () => {
  const seen = { returns: 0, bounded: 0, depthReached: 0 };
  const check = (routines, interrupts, setUp) => {
    const source = sourceOf(routines, interrupts, setUp);
    const { analysis } = analyse(source);
    const bounds = new Map(routinesOf(analysis).map(({ address, cycles }) => [address, cycles]));
    const stimulus = interrupts
      ? [300, 900, 1500, 2100].flatMap((us) => [0, 1].map((level) => ({ at: `${us + level}us`, pin: 'NMI', level })))
      : [];
    const { machine, cpu } = boot(source, { stimulus });
    const [calls, faults] = [[], []];
    let deepest = 0;
    machine.trapEverywhere = true;
    machine.observer = {
      arrived: () => (deepest = Math.max(deepest, cpu.depth)),
      noticed({ kind }) {
        if (kind !== 'stack-overflow') return;
        deepest = 7;
        machine.requestStop();
      },
      executed(address, popped) {
        if (analysis.nodesAt(address).length === 0) faults.push(`ran ${address}`);
        if (analysis.map.statementAt(address).form.flow === 'call') calls.push({ entry: cpu.pc, since: cpu.cycles });
        if (popped?.cause !== 'call' || interrupts) return;
        const { entry, since } = calls.pop();
        const { least, most = Infinity } = bounds.get(entry);
        if (!(cpu.cycles - since >= least && cpu.cycles - since <= most))
          faults.push(`${entry} took ${cpu.cycles - since}, not ${least} to ${most}`);
        seen.returns++;
        seen.bounded += Number(most < Infinity);
      },
    };
    machine.run({ cycles: 3000 });
    expect(faults).toEqual([]);
    expect(deepest).toBeLessThanOrEqual(analysis.reentry ? Infinity : analysis.stack.depth);
    seen.depthReached += Number(deepest === analysis.stack.depth);
  };
  fc.assert(
    fc.property(
      fc.array(fc.array(step, { maxLength: 8 }), { minLength: ROUTINES, maxLength: ROUTINES }),
      fc.boolean(),
      fc.constantFrom('reti', 'call r0_0 / reti', 'call r2_0'),
      check,
    ),
    { numRuns: 500 },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(100);
});
