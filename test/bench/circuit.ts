import { spawn } from 'node:child_process';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { Board } from '../../core/circuit/board';
import { History, HISTORY_LIMITS } from '../../core/emulator/history';
import { programFromAssembly } from '../../core/program/program';
import { circuitBeside, readCircuit } from '../../platform/circuit-file';
import { assembleFile } from '../../platform/load-program';
import { figure, heapInUse, inTurns, processorSeconds, timed } from './measure';
import { CLI } from './workloads';

const CLOCK = path.resolve('examples/clock.asm');
const program = programFromAssembly(assembleFile(CLOCK, {}));
const circuit = readCircuit(circuitBeside(CLOCK), program.device);
const EMULATED_SECONDS = 60;
/** As often as the open board asks. */
const BOARD_MS = 40;

/** Gives the multiple of real time. */
function speed(parts, inputs = []) {
  const { machine } = new Board(program, parts, { inputs });
  return async () =>
    (EMULATED_SECONDS * 1000) /
    (await timed(() => machine.run({ time: machine.timebase.time + EMULATED_SECONDS * 8e6 })));
}

async function inRealTime() {
  const adapter = spawn(process.execPath, [CLI, 'dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const client = new DebugClient('', '', 'st6');
  client.connect(adapter.stdout, adapter.stdin);
  await client.initializeRequest();
  await client.launchRequest({ program: CLOCK, stopOnEntry: false });
  await client.configurationDoneRequest();
  const board = async () =>
    (await client.send('st6/board', { span: 2, end: null, columns: 600, allLanes: false })).body;
  const watch = async (ms) => {
    for (const end = performance.now() + ms; performance.now() < end; await setTimeout(BOARD_MS)) await board();
  };
  await watch(3000);
  const [before, used] = [await board(), processorSeconds(adapter.pid)];
  const seconds = (await timed(() => watch(8000))) / 1000;
  const after = await board();
  if (after.parts.length !== circuit.length) throw new Error('The debugger did not take the circuit.');
  figure('clock.asm in real time: emulated / wall time', (after.now - before.now) / seconds, 'x', {
    least: 0.98,
    most: 1.02,
  });
  if (used !== undefined)
    figure(
      'clock.asm in real time, board open: share of a core',
      (100 * (processorSeconds(adapter.pid) - used)) / seconds,
      '%',
      { most: 25 },
    );
  await client.disconnectRequest();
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
  await inRealTime();
  fullHistory();
}

void main();
