import { DebugClient } from '@vscode/debugadapter-testsupport';
import { expect, vi } from 'vitest';
import { adapterProcess, localAdapter } from './adapters';
import { lines } from './programs';
import { scratch } from './scratch';

/** The debug adapter on a scratch folder. `main.asm` is the program unless the attributes name another. */
export async function connectDebugger(files, initialize = {}, start = localAdapter) {
  const disk = scratch(files);
  const adapter = start();
  const client = new DebugClient('', '', 'st6');
  client.defaultTimeout = 20_000;
  client.connect(adapter.stdout, adapter.stdin);
  const events = [];
  for (const name of [
    'initialized',
    'stopped',
    'continued',
    'output',
    'breakpoint',
    'terminated',
    'exited',
    'invalidated',
    'st6/buildFailed',
    'st6/testEnded',
  ])
    client.on(name, (event) => events.push(event));
  const request = async (command, args = {}) => (await client.send(command, args)).body;
  const capabilities = await request('initialize', {
    adapterID: 'st6',
    pathFormat: 'path',
    supportsInvalidatedEvent: true,
    supportsVariableType: true,
    ...initialize,
  });

  const session = {
    ...disk,
    adapter,
    client,
    capabilities,
    request,
    events: (name) => events.filter(({ event }) => event === name).map(({ body }) => body),
    sequence: (name) => events.find(({ event }) => event === name).seq,
    output: () =>
      session
        .events('output')
        .map(({ output }) => output)
        .join(''),
    until: (check) => vi.waitFor(check, { interval: 5, timeout: 20_000 }),
    launch: (attributes = {}) =>
      request('launch', { speed: 'max', ...attributes, program: disk.at(attributes.program ?? 'main.asm') }),
    /** The number of the first line that holds the text. */
    lineOf(text, name = 'main.asm') {
      const index = lines(files[name])
        .toString()
        .split('\n')
        .findIndex((line) => line.includes(text));
      expect(index, text).toBeGreaterThanOrEqual(0);
      return index + 1;
    },
    /** Each spec is the text of a line, or a breakpoint with that text as `at`. */
    async breakAt(specs, name = 'main.asm') {
      const breakpoints = specs
        .map((spec) => (typeof spec === 'string' ? { at: spec } : spec))
        .map(({ at, ...rest }) => ({ line: session.lineOf(at, name), ...rest }));
      return (await request('setBreakpoints', { source: { path: disk.at(name) }, breakpoints })).breakpoints;
    },
    frames: async () => (await request('stackTrace', { threadId: 1 })).stackFrames,
    /** Sends a request that moves, and gives the stop with the line that it is on. */
    async go(command, args = {}) {
      const stopped = client.waitForEvent('stopped');
      await request(command, { threadId: 1, ...args });
      const { body } = await stopped;
      const [frame] = await session.frames();
      const text = lines(files[frame.source?.name] ?? '')
        .toString()
        .split('\n')[frame.line - 1];
      return { ...body, frame, line: text?.trim().replace(/\s+/g, ' ') };
    },
    async walk(command, count, args = {}) {
      const visited = [];
      while (visited.length < count) visited.push((await session.go(command, args)).line);
      return visited;
    },
    scope: async (name) =>
      (await request('scopes', { frameId: 1 })).scopes.find((scope) => scope.name === name).variablesReference,
    items: async (variablesReference) => (await request('variables', { variablesReference })).variables,
    values: async (scope) =>
      Object.fromEntries(
        (await session.items(typeof scope === 'string' ? await session.scope(scope) : scope)).map(({ name, value }) => [
          name,
          value,
        ]),
      ),
    set: async (scope, name, value) =>
      (await request('setVariable', { variablesReference: await session.scope(scope), name, value })).value,
    evaluate: async (expression, context = 'watch') => (await request('evaluate', { expression, context })).result,
    async watch(name, accessType = 'write', extra = {}) {
      const { dataId } = await request('dataBreakpointInfo', {
        variablesReference: await session.scope('Variables'),
        name,
      });
      return request('setDataBreakpoints', { breakpoints: [{ dataId, accessType, ...extra }] });
    },
  };
  return session;
}

/** Launched, and stopped at the entry. */
export async function debug(source, attributes = {}, otherFiles = {}, start = localAdapter) {
  const session = await connectDebugger({ [attributes.program ?? 'main.asm']: source, ...otherFiles }, {}, start);
  await session.launch(attributes);
  return Object.assign(session, { entry: await session.go('configurationDone') });
}

/** The same two on the built `st6 dap`, for tests of its end and its pace. */
export const inOwnProcess = {
  connectDebugger: (files, initialize) => connectDebugger(files, initialize, adapterProcess),
  debug: (source, attributes, otherFiles) => debug(source, attributes, otherFiles, adapterProcess),
};
