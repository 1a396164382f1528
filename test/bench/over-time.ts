import { readFileSync } from 'node:fs';
import path from 'node:path';
import { Board } from '../../core/circuit/board';
import { parseStimulus } from '../../core/circuit/stimulus';
import { scopeOf } from '../../core/expressions/scope';
import { programFromAssembly } from '../../core/program/program';
import { circuitBeside, readCircuit } from '../../platform/circuit-file';
import { assembleFile } from '../../platform/load-program';
import { figure, inTurns, timed } from './measure';
import { inRealTime } from './real-time';

const MOTOR = path.resolve('examples/motor.asm');
const SECONDS = 20;
const EXPECTATION_KEYS = ['expect', 'always', 'measure', 'shows', 'contains'];

/** Each of these is read in full at every look, and holds. */
const alwaysOf = (names) => names.map((name) => ({ at: '0s', always: `${name} >= 0 && ${name} <= 255` }));
const measureOf = (wires) => wires.map((measure) => ({ at: '0s', for: `${SECONDS}s`, measure, count: '1..9999999' }));

/** Runs the inputs of the program's own scenario, with these expectations in place of its own. */
function contender(file, entries) {
  const program = programFromAssembly(assembleFile(file, {}));
  const circuit = readCircuit(circuitBeside(file), program.device);
  const scenario = JSON.parse(readFileSync(file.replace(/asm$/, 'stimulus.json'), 'utf8'));
  const inputs = scenario.filter((entry) => !EXPECTATION_KEYS.some((key) => key in entry));
  const scope = { names: scopeOf(program), circuit, hertz: 8e6 };
  const stimulus = parseStimulus(JSON.stringify([...inputs, ...entries]), 'bench', scope);
  return () => {
    const board = new Board(program, circuit, stimulus);
    board.machine.observer.probed = (probe) => {
      const mismatch = stimulus.expectations[probe].check(board);
      if (mismatch) throw new Error(mismatch.message);
    };
    return timed(() => board.machine.run({ time: SECONDS * 8e6 }));
  };
}

async function compare(title, file, names, wires, target = {}) {
  const entries = [...alwaysOf(names.split(' ')), ...measureOf(wires)];
  const [plain, checked] = await inTurns(9, contender(file, []), contender(file, entries));
  figure(`${title}, at ${((1000 * SECONDS) / checked).toFixed(0)} x real time`, plain / checked, 'x', target);
}

async function main() {
  console.log('  Speed with ten always and two measure entries, to that without');
  const HALF = { least: 0.5 };
  const ofMotor = 'speed target delay power flags tacho int_h pins.PA2 pins.PB0';
  const ofClock = 'hours mins secs temp key digit found pins.PA0 pins.PC7';
  const [clock, vending] = ['examples/clock.asm', 'test/fixtures/firmware/vending.asm'].map((file) =>
    path.resolve(file),
  );
  await compare('motor.asm', MOTOR, `${ofMotor} dra`, ['!PA2', 'PA0'], HALF);
  await compare('clock.asm', clock, `${ofClock} drb`, ['PA0', 'PB0'], HALF);
  await compare(
    'vending.asm',
    vending,
    'flags credit key temp head tail ticks out1 pins.PA5 pins.PB5',
    ['PA5', 'PB5'],
    HALF,
  );
  await compare('motor.asm, one of them on A', MOTOR, `${ofMotor} a`, ['!PA2', 'PA0']);
  await compare('motor.asm, one of them on the PC', MOTOR, `${ofMotor} pc/16`, ['!PA2', 'PA0']);
  await compare('clock.asm, one of them on the PC', clock, `${ofClock} pc/16`, ['PA0', 'PB0']);

  const attributes = { program: MOTOR, stimulus: MOTOR.replace(/asm$/, 'stimulus.json') };
  // The lag and the analog pin are plotted besides.
  for (const values of [
    ['speed', 'target', 'delay', 'int_l,le16'],
    ['pc', 'a', 'tcr', 'cycles'],
  ])
    await inRealTime(values.join(' '), attributes, ({ plots }) => plots.length === 6, { values, span: null });
}

void main();
