import { spawn } from 'node:child_process';
import { setTimeout } from 'node:timers/promises';
import { DebugClient } from '@vscode/debugadapter-testsupport';
import { figure, processorSeconds, timed } from './measure';
import { CLI } from './workloads';

/** As often as the open board asks. */
const BOARD_MS = 40;

/** The adapter in real time, with the board open. `isWhole` says whether the board has all that it should. */
export async function inRealTime(name, attributes, isWhole, query = {}) {
  const adapter = spawn(process.execPath, [CLI, 'dap'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const client = new DebugClient('', '', 'st6');
  client.connect(adapter.stdout, adapter.stdin);
  await client.initializeRequest();
  await client.launchRequest({ ...attributes, stopOnEntry: false });
  await client.configurationDoneRequest();
  const board = async () =>
    (await client.send('st6/board', { span: 2, end: null, columns: 600, allLanes: false, ...query })).body;
  const watch = async (ms) => {
    for (const end = performance.now() + ms; performance.now() < end; await setTimeout(BOARD_MS)) await board();
  };
  await watch(3000);
  const [before, used] = [await board(), processorSeconds(adapter.pid)];
  const seconds = (await timed(() => watch(8000))) / 1000;
  const after = await board();
  if (!isWhole(after)) throw new Error(`The board of ${name} lacks something.`);
  figure(`${name} in real time: emulated / wall time`, (after.now - before.now) / seconds, 'x', {
    least: 0.98,
    most: 1.02,
  });
  if (used !== undefined)
    figure('the same, board open: share of a core', (100 * (processorSeconds(adapter.pid) - used)) / seconds, '%', {
      most: 25,
    });
  await client.disconnectRequest();
}
