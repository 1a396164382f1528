import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from 'vscode-languageserver/node';
import { URI } from 'vscode-uri';
import { firmwareText } from '../support/firmware';
import { fullProgram } from './full-program';
import { figure, inTurns, timed } from './measure';
import { CLI, m68kSource, st6Source, workFile } from './workloads';

/** Loaded into our server, to tell its memory after a full collection. */
const PROBE = workFile(
  'probe.cjs',
  "process.on('message', () => (gc(), process.send(process.memoryUsage().heapUsed)));",
);
const SERVERS = {
  st6: { args: [CLI, 'lsp'], source: st6Source, suffix: 'asm' },
  m68k: { args: [path.resolve('node_modules/m68k-lsp-server/cli.js'), '--stdio'], source: m68kSource, suffix: 's' },
};
/** The peer's assembler is off, so that it checks syntax alone. */
const PEER_SETTINGS = { vasm: { provideDiagnostics: false } };

async function start(name, lines, { broken = false, probe = false, source = SERVERS[name].source } = {}) {
  const { args, suffix } = SERVERS[name];
  const text = source(lines)
    .replace('; the count', broken ? ',(( ; the count' : '$&')
    .replace(broken ? 'keep7\n' : '\0', 'kepe7\n');
  const file = workFile(`${name}-${lines}-${broken}/main.${suffix}`, text);
  const [uri, folder] = [file, path.dirname(file)].map((place) => URI.file(place).toString());
  const child = spawn(process.execPath, [...(probe ? ['--expose-gc', '--require', PROBE] : []), ...args], {
    stdio: ['pipe', 'pipe', 'inherit', 'ipc'],
  });
  const connection = createMessageConnection(
    new StreamMessageReader(child.stdout),
    new StreamMessageWriter(child.stdin),
  );
  let deliver;
  let version = 0;
  // The deep diagnostics of the text before may still be on their way.
  const published = (isWanted = () => true) =>
    new Promise(
      (resolve) =>
        (deliver = (params) =>
          (params.version ?? version) === version && isWanted(params.diagnostics) && resolve(params.diagnostics)),
    );
  connection.onNotification('textDocument/publishDiagnostics', (params) => deliver?.(params));
  connection.onRequest(() => null);
  connection.listen();
  await connection.sendRequest('initialize', {
    processId: null,
    rootUri: folder,
    workspaceFolders: [{ name, uri: folder }],
    capabilities: { textDocument: { hover: { contentFormat: ['markdown'] } } },
    initializationOptions: PEER_SETTINGS,
  });
  await connection.sendNotification('initialized', {});
  const [diagnostics] = await Promise.all([
    published(),
    connection.sendNotification('textDocument/didOpen', { textDocument: { uri, languageId: name, version: 0, text } }),
  ]);
  if (diagnostics.some(({ severity }) => severity <= 2) !== broken)
    throw new Error(`${name} finds ${JSON.stringify(diagnostics.slice(0, 3))}`);

  const middle = Math.floor(lines / 2) + 3;
  const width = text.split('\n')[middle].length;
  const position = ([line, character]) => ({ line, character });
  const change = (start, end, inserted, isWanted = undefined) => {
    const params = {
      textDocument: { uri, version: ++version },
      contentChanges: [{ range: { start: position(start), end: position(end) }, text: inserted }],
    };
    return timed(() =>
      Promise.all([published(isWanted), connection.sendNotification('textDocument/didChange', params)]),
    );
  };
  return {
    /** Changes a constant in the middle of the file. */
    edit: (round) => change([middle, width - 1], [middle, width], String(1 + (round % 2))),
    /** Adds a line there, or takes it out again, so that half of the file moves. */
    shift: (round) => change([middle + 1, 0], [middle + 1 + (round % 2), 0], round % 2 ? '' : '\n'),
    /** Takes the handler's restore of A out, or puts it back, and waits until the deep analysis has noticed. */
    toggleBug(round) {
      const line = text.split('\n').indexOf('        ld a,save_a');
      const isNoticed = (found) => found.some(({ code }) => code === 'handler-clobber') === (round % 2 === 0);
      return change([line, 0], [line, 1], round % 2 ? ' ' : ';', isNoticed);
    },
    hover: (line, character) =>
      timed(async () => {
        if (
          !(await connection.sendRequest('textDocument/hover', {
            textDocument: { uri },
            position: { line, character },
          }))
        )
          throw new Error(`${name} has no hover at ${line}:${character}`);
      }),
    /** So that its analysis does not slow the peer. */
    async whilePaused(action) {
      if (process.platform === 'win32') return action();
      child.kill('SIGSTOP');
      const result = await action();
      child.kill('SIGCONT');
      return result;
    },
    heap: async () => (child.send(''), (await once(child, 'message'))[0]),
    stop: () => (child.kill(), once(child, 'exit')),
  };
}

function compare(title, [ours, theirs], most = undefined) {
  figure(`${title}: st6`, ours, 'ms');
  figure(`${title}: m68k-lsp-server`, theirs, 'ms');
  figure(`${title}: ratio`, ours / theirs, 'x', { most });
}

async function main() {
  const names = Object.keys(SERVERS);
  const startUp = (name) => async () => {
    let server;
    const ms = await timed(async () => (server = await start(name, 2000)));
    await server.stop();
    return ms;
  };
  compare('start to first diagnostics', await inTurns(9, ...names.map(startUp)), 1);

  for (const broken of [false, true]) {
    const servers = [await start('st6', 2000, { broken }), await start('m68k', 2000, { broken })];
    compare(
      `edit to diagnostics, ${broken ? 'broken' : 'clean'}`,
      await inTurns(101, ...servers.map(({ edit }) => edit)),
      0.5,
    );
    if (!broken) {
      compare('new line to diagnostics', await inTurns(100, ...servers.map(({ shift }) => shift)), 0.5);
      // In turn a mnemonic and a symbol, in each routine.
      const hovers = servers.map(
        ({ hover }) =>
          (round) =>
            hover(9 + 20 * ((round >> 1) % 100), round % 2 ? 8 : 2),
      );
      compare('hover', await inTurns(1000, ...hovers), 1);
    }
    await Promise.all(servers.map(({ stop }) => stop()));
  }

  const full = fullProgram();
  const fullLines = 20 * Math.round(full.split('\n').length / 20);
  const [ours, peer] = [await start('st6', fullLines, { source: () => full }), await start('m68k', fullLines)];
  compare('edit to coarse warnings, full 4K program', await inTurns(40, ours.toggleBug, peer.edit));
  await Promise.all([ours.stop(), peer.stop()]);

  const vending = firmwareText('vending.asm');
  const vendingLines = 20 * Math.round(vending.split('\n').length / 20);
  const [busy, idle] = [await start('st6', vendingLines, { source: () => vending }), await start('m68k', vendingLines)];
  // Each key comes while the analysis of the one before is under way, in its coarse or its fine pass.
  const afterPause = (change) => async (round) => (await setTimeout([30, 100, 300][round % 3]), change(round));
  const keys = await inTurns(60, afterPause(busy.shift), (round) => busy.whilePaused(() => idle.shift(round)));
  compare('key to diagnostics in vending.asm, during its analysis', keys, 0.5);
  await Promise.all([busy.stop(), idle.stop()]);

  const [small, large] = [await start('st6', 2000, { probe: true }), await start('st6', 20_000)];
  // The small server takes longer to warm up, which flatters the first ratio.
  for (const [title, change] of [
    ['first edits', 'edit'],
    ['later new lines', 'shift'],
    ['later edits', 'edit'],
  ]) {
    const [short, long] = await inTurns(60, small[change], large[change]);
    figure(`${title}, 20,000 lines`, long, 'ms');
    figure(`${title}, 20,000 lines / 2,000 lines`, long / short, 'x', { most: 15 });
  }
  const before = await small.heap();
  await inTurns(1000, small.edit);
  figure('memory after 1,000 more edits / before', (await small.heap()) / before, 'x', { most: 1.1 });
  await Promise.all([small.stop(), large.stop()]);
}

void main();
