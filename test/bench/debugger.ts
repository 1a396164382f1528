import { execFileSync, spawn } from 'node:child_process';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { findDevice } from '../../core/devices/catalog';
import { History, HISTORY_LIMITS } from '../../core/emulator/history';
import { Machine } from '../../core/emulator/machine';
import { programFromAssembly } from '../../core/program/program';
import { assembleFile } from '../../platform/load-program';
import { PROGRAMS } from './firmware';
import { figure, heapInUse, median, processorSeconds, timed } from './measure';
import { CLI, ST6_LOOP, THERMO, workFile } from './workloads';

const LOOP = workFile('loop.asm', ST6_LOOP);
const RUN_CYCLES = 3e9;
const SAMPLE_MS = 1000;

async function launch(program, speed, lines = []) {
  const adapter = spawn(process.execPath, [CLI, 'dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const client = new DebugClient('', '', 'st6');
  client.defaultTimeout = 30_000;
  client.connect(adapter.stdout, adapter.stdin);
  await client.initializeRequest();
  await client.launchRequest({ program, speed, stopOnEntry: false });
  const { body } = await client.setBreakpointsRequest({
    source: { path: program },
    breakpoints: lines.map((line) => ({ line })),
  });
  if (!body.breakpoints.every(({ verified }) => verified)) throw new Error('A breakpoint was not set.');
  await client.configurationDoneRequest();
  const stopAfter = (command) =>
    timed(() => Promise.all([client.waitForEvent('stopped'), client.send(command, { threadId: 1 })]));
  const cycles = async () => Number((await client.evaluateRequest({ expression: 'cycles' })).body.result);
  return { adapter, client, stopAfter, cycles };
}

/** What an editor asks for at a stop, with every scope open. */
async function refreshViews(client) {
  await client.stackTraceRequest({ threadId: 1 });
  const { scopes } = (await client.scopesRequest({ frameId: 1 })).body;
  await Promise.all([
    ...scopes.map(({ variablesReference }) => client.variablesRequest({ variablesReference })),
    ...['disp,4', 'tick_l,le16', 'hello,text'].map((expression) => client.evaluateRequest({ expression, frameId: 1 })),
  ]);
}

/** Fills the history to its limit, with the part whose checkpoints are the largest. */
function fullHistory(file) {
  const before = heapInUse();
  const machine = new Machine(programFromAssembly(assembleFile(file, { device: findDevice('6280') })));
  const history = new History(machine);
  for (let turn = 0; turn < 1.2 * HISTORY_LIMITS.checkpoints; turn++) history.forward();
  const [megabytes, now] = [heapInUse() - before, machine.cpu.instructions];
  history.goTo(history.start);
  return { megabytes, millions: (now - machine.cpu.instructions) / 1e6 };
}

/** Cycles a millisecond, without the time that Node and the assembler take. */
async function runSpeed(file, cycles) {
  const run = (count) => timed(() => execFileSync(process.execPath, [CLI, 'run', file, '--cycles', String(count)]));
  const startUp = Math.min(await run(1), await run(1));
  return cycles / ((await run(cycles)) - startUp);
}

/** With history on, and the pins recorded for the board. */
async function debuggerSpeed(file) {
  const { client, cycles } = await launch(file, 'max');
  await setTimeout(500);
  const [before, start] = [await cycles(), performance.now()];
  await setTimeout(SAMPLE_MS);
  const speed = ((await cycles()) - before) / (performance.now() - start);
  await client.disconnectRequest();
  return speed;
}

async function main() {
  for (const { name, st6, least } of PROGRAMS) {
    const file = workFile('firmware.asm', st6);
    const ratios = [];
    while (ratios.length < 5) {
      const speed = await debuggerSpeed(file);
      ratios.push(speed / (await runSpeed(file, Math.round(2 * SAMPLE_MS * speed))));
    }
    figure(`${name}: with history / st6 run`, median(ratios), 'x', { least: least && 0.5 });
  }

  const plain = await runSpeed(LOOP, RUN_CYCLES);
  const fast = await launch(LOOP, 'max', [21, 22, 23, 24, 25, 26, 27, 28, 29, 30]);
  const elapsed = await timed(() => setTimeout(60_000));
  const pause = await fast.stopAfter('pause');
  figure('with history and ten breakpoints / st6 run', (await fast.cycles()) / elapsed / plain, 'x', { least: 0.5 });
  figure('pause, after a minute at full speed', pause, 'ms', { most: 50 });
  figure('step back, after a minute at full speed', await fast.stopAfter('stepBack'), 'ms', { most: 50 });
  await fast.client.disconnectRequest();

  const clock = await launch(path.resolve('test/fixtures/firmware/clock.asm'), 'max');
  const stops = { pause: [], stepBack: [] };
  for (let turn = 0; turn < 10; turn++) {
    await setTimeout(500);
    for (const [command, times] of Object.entries(stops))
      times.push((await clock.stopAfter(command)) + (await timed(() => refreshViews(clock.client))));
    await clock.client.continueRequest({ threadId: 1 });
  }
  figure('clock.asm: pause and fill the views, worst of 10', Math.max(...stops.pause), 'ms', { most: 50 });
  figure('clock.asm: step back and fill the views, worst of 10', Math.max(...stops.stepBack), 'ms', { most: 50 });
  await clock.client.disconnectRequest();

  const paced = await launch(THERMO, 'realtime');
  await setTimeout(2000);
  const [cycles, used] = [await paced.cycles(), processorSeconds(paced.adapter.pid)];
  const seconds = (await timed(() => setTimeout(5000))) / 1000;
  figure(
    'THERMO.ASM in real time: emulated / wall time',
    (((await paced.cycles()) - cycles) * 13) / 8e6 / seconds,
    'x',
    { least: 0.98, most: 1.02 },
  );
  if (used !== undefined)
    figure(
      'THERMO.ASM in real time: share of a core',
      (100 * (processorSeconds(paced.adapter.pid) - used)) / seconds,
      '%',
      { most: 25 },
    );
  await paced.client.disconnectRequest();

  const toggling = await launch(
    workFile(
      'toggle.asm',
      '\t.org 100h\nstart\tldi ddra,1\n\tldi ora,1\nl\tinc dra\n\tjp l\n\t.org 0ffeh\n\tjp start\n',
    ),
    'max',
  );
  await setTimeout(5000);
  figure(
    'a board update, while a pin toggles at full speed',
    await timed(() => toggling.client.send('st6/board', { span: 2, end: null, columns: 1000, allLanes: true })),
    'ms',
    { most: 50 },
  );
  await toggling.client.disconnectRequest();

  const polling = workFile(
    'poll.asm',
    '\t.org 100h\nstart\tld a,tcr\n\tld dra,a\n\tjp start\n\t.org 0ffeh\n\tjp start\n',
  );
  for (const [name, file] of [
    ['arithmetic', LOOP],
    ['polling', polling],
  ]) {
    const { megabytes, millions } = fullHistory(file);
    figure(`full history, ${name}: reach`, millions, 'M', { least: 100 });
    figure(`full history, ${name}: memory`, megabytes, 'MB', { most: 64 });
  }
}

void main();
