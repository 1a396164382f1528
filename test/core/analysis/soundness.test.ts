import fc from 'fast-check';
import { expect, it } from 'vitest';
import { routinesOf } from '../../../core/analysis/routines';
import { STATIC_PAGE } from '../../../core/isa/memory-map';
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

const ALL_STATIC = { pages: Array(ROUTINES).fill(STATIC_PAGE), select: () => 'nop' };
/** The handlers cannot put PRPR back, so the last routine, which they call, stays in the static page. */
const paging = fc.record({
  pages: fc
    .array(fc.constantFrom(0, STATIC_PAGE, 2, 3), { minLength: ROUTINES - 1, maxLength: ROUTINES - 1 })
    .map((pages) => [...pages, STATIC_PAGE]),
  select: fc.constantFrom(
    (page) => `ldi prpr,${page}`,
    (page) => `ldi a,${page} / ld prpr,a`,
    (page) => `ldi x,92h / ldi a,${page} / ld (x),a / ld a,92h / ld prpr,a`,
  ),
});

/** Routines that call and jump into later ones, anywhere, under a timer interrupt and an NMI that call them too. */
function sourceOf(routines, interrupts, setUp, { pages, select }) {
  const label = (routine, line) => `r${routine}_${Math.max(0, Math.min(line, routines[routine].length))}`;
  const choose = (routine) => (pages[routine] === STATIC_PAGE ? '' : `${select(pages[routine])} / `);
  const enter = (routine) => `${choose(routine)}call r${routine}_0`;
  // Only code in the static page can switch pages.
  const bridges = [];
  const text = ({ text: plain, branch, by, leap, ahead, into }, routine, line) => {
    if (plain || branch) return plain ?? branch + label(routine, line + by);
    const target = routine + ahead;
    if (target >= ROUTINES) return 'nop';
    if (pages[routine] === STATIC_PAGE && pages[target] === STATIC_PAGE) return `${leap} ${label(target, into)}`;
    const back = leap === 'call' ? ` / ${choose(routine)}jp ${label(routine, line + 1)}` : '';
    bridges.push(`bridge${bridges.length} ${choose(target)}${leap} ${label(target, into)}${back}`);
    return `jp bridge${bridges.length - 1}`;
  };
  const bodies = routines.map((steps, routine) =>
    [`\t.org ${pages[routine] * 0x800 + 0x400 + routine * 0x40}`]
      .concat([...steps, { text: 'ret' }].map((one, line) => `${label(routine, line)} ${text(one, routine, line)}`))
      .join('\n'),
  );
  return `\t.org 880h\nstart ${interrupts ? 'ldi tscr,78h / ldi ior,10h' : 'nop'} / ${setUp(enter)}
main ${enter(0)} / inc 84h / ld a,84h / ${enter(1)} / jp main
tick ld 90h,a / call r4_0 / res 7,tscr / ld a,90h / reti\nnmi ld 91h,a / call r4_0 / ld a,91h / reti
${[...bridges, ...bodies].join('\n')}${interrupts ? ' / .org 0ff2h / jp tick / .org 0ffch / jp nmi' : ''} / .org 0ffeh / jp start`;
}

it.each([
  ['in one page', fc.constant(ALL_STATIC)],
  ['across pages', paging],
])(
  'no run %s goes deeper, longer or shorter than the analysis allows, or runs what it calls unreachable',
  (_, layouts) => {
    const seen = { returns: 0, bounded: 0, depthReached: 0 };
    const check = (routines, interrupts, setUp, layout) => {
      const source = sourceOf(routines, interrupts, setUp, layout);
      const { analysis, all } = analyse(source);
      expect(all.filter((mark) => mark.startsWith('page-crossing'))).toEqual([]);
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
          if (analysis.map.statementAt(address).form.flow === 'call')
            calls.push({ entry: machine.address, since: cpu.cycles });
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
        fc.constantFrom(
          () => 'reti',
          (enter) => `${enter(0)} / reti`,
          (enter) => enter(2),
        ),
        layouts,
        check,
      ),
      { numRuns: 500 },
    );
    expect(Math.min(...Object.values(seen))).toBeGreaterThan(100);
  },
);
