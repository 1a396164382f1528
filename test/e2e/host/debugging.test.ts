import assert from 'node:assert/strict';
import * as vscode from 'vscode';
import { eventually } from '../eventually';
import { closeAll, positionOf, run, show, uriOf } from './workspace';

describe('debugging', () => {
  const stops = new Map();
  const running = new Set();
  const tracker = (session) => ({
    onWillStartSession: () => running.add(session.name),
    onWillStopSession: () => running.delete(session.name),
    onDidSendMessage: ({ event }) => event === 'stopped' && stops.set(session, (stops.get(session) ?? 0) + 1),
  });
  const stopped = (name, count) =>
    eventually(() => {
      const [session] = [...stops].find(([candidate, seen]) => candidate.name === name && seen === count);
      return session;
    });
  const value = async (session, expression) => (await session.customRequest('evaluate', { expression })).result;
  let registration;

  before(
    () =>
      (registration = vscode.debug.registerDebugAdapterTrackerFactory('st6', { createDebugAdapterTracker: tracker })),
  );
  after(() => registration.dispose());
  afterEach(async () => {
    // One by one: when two end together, VS Code can go on naming one of them as active.
    while (vscode.debug.activeDebugSession) {
      const session = vscode.debug.activeDebugSession;
      await vscode.debug.stopDebugging(session);
      await eventually(() => assert.notEqual(vscode.debug.activeDebugSession, session));
    }
    await eventually(() => assert.deepEqual([...running], []));
    vscode.debug.removeBreakpoints(vscode.debug.breakpoints);
    stops.clear();
    await closeAll();
  });

  it('F5 needs no launch.json, and stops at a breakpoint', async () => {
    const document = await show('sums.asm');
    vscode.debug.addBreakpoints([
      new vscode.SourceBreakpoint(new vscode.Location(document.uri, positionOf(document, 'done     jp'))),
    ]);
    await run('workbench.action.debug.start');
    await (await stopped('sums.asm', 1)).customRequest('continue', { threadId: 1 });
    assert.equal(await value(await stopped('sums.asm', 2), 'crc'), 'F4h (244)');
  });

  it('F5 in an include runs its program', async () => {
    await show('NAMES.DEF');
    await eventually(() => assert.equal(vscode.window.activeTextEditor.document.languageId, 'st6'));
    await run('workbench.action.debug.start');
    assert.equal(await value(await stopped('parts.asm', 1), 'pc'), '880h');
  });

  it('runs two sessions at once, one of them a HEX file', async () => {
    await run('st6.debugFile', uriOf('sums.hex'));
    await run('st6.debugFile', uriOf('THERMO.ASM'));
    const [first, second] = [await stopped('sums.hex', 1), await stopped('THERMO.ASM', 1)];
    await first.customRequest('next', { threadId: 1 });
    await stopped('sums.hex', 2);
    assert.deepEqual([await value(first, 'pc'), await value(second, 'pc')], ['101h', '884h']);
  });

  it('shows memory in a document that follows the steps', async () => {
    await run('st6.debugFile', uriOf('parts.asm'));
    const session = await stopped('parts.asm', 1);
    await run('st6.showMemory');
    const dump = vscode.workspace.textDocuments.find(({ uri }) => uri.scheme === 'st6-memory');
    await eventually(() => assert.match(dump.getText(), /^80 {2}(-- ){5}/m));
    await session.customRequest('next', { threadId: 1 });
    await eventually(() => assert.match(dump.getText(), /^80 {2}(-- ){4}00/m));
  });
});
