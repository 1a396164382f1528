import { readFileSync } from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { History } from '../../../core/emulator/history';
import { boot, ROOT, stateOf } from '../../support/programs';

const example = (name) => readFileSync(path.join(ROOT, 'examples', name));
const CYCLES_PER_MS = 8000 / 13;
const LIMITS = { spacing: 3000, checkpoints: 1000, instructions: 1e9 };

function finish(search) {
  while (!search.next().done);
}

it.each([
  { name: 'clock', id: 'lcd', fromMs: 55, toMs: 75, stimulus: [{ at: '60ms', part: 'keys', press: '1', for: '5ms' }] },
  {
    name: 'console',
    id: 'eeprom',
    fromMs: 85,
    toMs: 125,
    stimulus: [{ at: '70ms', part: 'terminal', send: 'abcd\r' }],
  },
])(
  'stepping back and forth through the writes to the $id finds each moment as a plain run does',
  ({ name, id, fromMs, toMs, stimulus }) => {
    const { parts } = JSON.parse(example(`${name}.circuit.json`).toString());
    const start = () => boot(example(`${name}.asm`), { parts, stimulus });
    const [plain, travelling] = [start(), start()];
    const powerOn = plain.machine.snapshot();
    const history = new History(travelling.machine, LIMITS);
    const seen = new Set();
    const move = fc.record({
      cycles: fc.noBias(fc.integer({ min: Math.round(fromMs * CYCLES_PER_MS), max: Math.round(toMs * CYCLES_PER_MS) })),
      stepsBack: fc.nat(4),
    });
    fc.assert(
      fc.property(move, ({ cycles, stepsBack }) => {
        if (cycles < travelling.cpu.cycles) history.goTo(cycles);
        while (travelling.cpu.cycles < cycles) history.forward({ cycles });
        for (let step = 0; step < stepsBack; step++) finish(history.stepBack());
        plain.machine.restore(powerOn);
        plain.machine.run({ cycles: travelling.cpu.cycles });
        expect(stateOf(travelling.machine)).toBe(stateOf(plain.machine));
        expect(travelling.board.reports()).toEqual(plain.board.reports());
        seen.add(JSON.stringify(travelling.part(id)));
      }),
      { numRuns: 150 },
    );
    // The moments lay among the writes, not all before or after them.
    expect(seen.size).toBeGreaterThanOrEqual(5);
  },
);
