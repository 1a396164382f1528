import path from 'node:path';
import { Board } from '../../core/circuit/board';
import { History, HISTORY_LIMITS } from '../../core/emulator/history';
import { programFromAssembly } from '../../core/program/program';
import { circuitBeside, readCircuit } from '../../platform/circuit-file';
import { assembleFile } from '../../platform/load-program';
import { figure, heapInUse, inTurns, timed } from './measure';
import { inRealTime } from './real-time';

const CLOCK = path.resolve('examples/clock.asm');
const program = programFromAssembly(assembleFile(CLOCK, {}));
const circuit = readCircuit(circuitBeside(CLOCK), program.device);
const EMULATED_SECONDS = 60;

/** Gives the multiple of real time. */
function speed(parts, inputs = []) {
  const { machine } = new Board(program, parts, { inputs });
  return async () =>
    (EMULATED_SECONDS * 1000) /
    (await timed(() => machine.run({ time: machine.timebase.time + EMULATED_SECONDS * 8e6 })));
}

function fullHistory() {
  const before = heapInUse();
  const { machine } = new Board(program, circuit);
  const history = new History(machine);
  for (let turn = 0; turn < 1.05 * HISTORY_LIMITS.checkpoints; turn++) history.forward();
  figure('clock.asm with its circuit, full history: memory', heapInUse() - before, 'MB', { most: 64 });
  const now = machine.cpu.instructions;
  history.goTo(history.start);
  figure('clock.asm with its circuit, full history: reach', (now - machine.cpu.instructions) / 1e6, 'M', {
    least: 100,
  });
}

async function main() {
  const held = [{ time: 0, part: 'keys', action: { press: '3' } }];
  const [bare, wired, pressed] = await inTurns(11, speed([]), speed(circuit), speed(circuit, held));
  figure(
    `clock.asm with its circuit, ${wired.toFixed(0)} x real time / without, ${bare.toFixed(0)}`,
    wired / bare,
    'x',
    { least: 0.5 },
  );
  figure('the same while a key is held', pressed / bare, 'x');
  await inRealTime('clock.asm', { program: CLOCK }, ({ parts }) => parts.length === circuit.length);
  fullHistory();
}

void main();
