import path from 'node:path';
import { Board } from '../../core/circuit/board';
import { endOf } from '../../core/circuit/stimulus';
import { scopeOf } from '../../core/expressions/scope';
import { programFromAssembly } from '../../core/program/program';
import { circuitBeside, readCircuit } from '../../platform/circuit-file';
import { assembleFile } from '../../platform/load-program';
import { readStimulus } from '../../platform/stimulus-file';
import { avr } from './avr';
import { figure, inTurns, timed } from './measure';
import { AVR_LOOP } from './workloads';

const NAMES = ['triac', 'nicd', 'monitor', 'vending'];
const HERTZ = 8e6;
/** A short scenario is repeated from power-on until it has run for this long. */
const LEAST_SECONDS = 25;

function load(name) {
  const file = path.resolve('test/fixtures/firmware', `${name}.asm`);
  const program = programFromAssembly(assembleFile(file, {}));
  const circuit = readCircuit(circuitBeside(file), program.device);
  const scope = { names: scopeOf(program), circuit, hertz: HERTZ };
  const stimulus = readStimulus(file.replace(/asm$/, 'stimulus.json'), scope);
  const newMachine = () => new Board(program, circuit, stimulus).machine;
  const end = endOf(stimulus, HERTZ);
  const sample = newMachine();
  sample.run({ time: end });
  return { name, newMachine, end, instructionsPerSecond: sample.cpu.instructions / sample.seconds };
}

/** Gives the multiple of real time. */
function contender({ newMachine, end }) {
  const machine = newMachine();
  const powerOn = machine.snapshot();
  const repeats = Math.ceil((LEAST_SECONDS * HERTZ) / end);
  return async () => {
    const ms = await timed(() => {
      for (let turn = 0; turn < repeats; turn++) {
        machine.restore(powerOn);
        machine.run({ time: end });
      }
    });
    return (1000 * repeats * end) / HERTZ / ms;
  };
}

async function main() {
  const scenarios = NAMES.map(load);
  const [theirs, ...speeds] = await inTurns(9, avr(AVR_LOOP), ...scenarios.map(contender));
  for (const [index, { name, instructionsPerSecond }] of scenarios.entries()) {
    const plain = speeds[index];
    const ours = (plain * instructionsPerSecond) / 1e6;
    figure(`${name}.asm, multiple of real time`, plain, 'x', { least: 300 });
    figure(`${name}.asm: ${ours.toFixed(0)} M/s / avr8js's plain loop at ${theirs.toFixed(1)}`, ours / theirs, 'x');
  }
}

void main();
