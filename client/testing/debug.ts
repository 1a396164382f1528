import { randomUUID } from 'node:crypto';
import * as vscode from 'vscode';
import type { CustomEvents } from '../../debugger/protocol';
import { launchConfiguration, onDebuggerEvent } from '../debugging/debugging';
import { programNameOf, showCycles } from './run';

type Ending = CustomEvents['st6/testEnded'];

/** Settles when the session is over: with the result, if the test ran to its end. */
async function debugTest(
  suite: vscode.TestItem,
  name: string,
  cancellation: vscode.CancellationToken,
): Promise<Ending | undefined> {
  const root = vscode.Uri.parse(suite.id);
  const testRun = randomUUID();
  const isOurs = (session: vscode.DebugSession): boolean => session.configuration.testRun === testRun;
  const listeners: vscode.Disposable[] = [];
  let ending: Ending | undefined;
  const over = new Promise<void>((resolve) => {
    listeners.push(
      onDebuggerEvent('st6/testEnded', (body, session) => void (ending = isOurs(session) ? body : ending)),
      vscode.debug.onDidStartDebugSession(
        (session) =>
          isOurs(session) &&
          listeners.push(cancellation.onCancellationRequested(() => vscode.debug.stopDebugging(session))),
      ),
      vscode.debug.onDidTerminateDebugSession((session) => isOurs(session) && resolve()),
    );
  });
  try {
    const configuration = {
      ...launchConfiguration(root, programNameOf(suite)),
      name,
      test: name,
      stopOnEntry: false,
      speed: 'max',
      testRun,
    };
    if (await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(root), configuration)) await over;
    return ending;
  } finally {
    vscode.Disposable.from(...listeners).dispose();
  }
}

export async function debugTests(
  run: vscode.TestRun,
  chosen: ReadonlyMap<vscode.TestItem, vscode.TestItem[]>,
  cancellation: vscode.CancellationToken,
): Promise<void> {
  for (const [suite, tests] of chosen) {
    for (const test of tests) {
      run.started(test);
      const ending = await debugTest(suite, test.id, cancellation);
      // If the user stopped this test, do not start the next.
      if (!ending) return;
      showCycles(test, ending.cycles);
      if (ending.failure) run.failed(test, new vscode.TestMessage(ending.failure));
      else run.passed(test);
    }
  }
}
