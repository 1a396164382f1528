import path from 'node:path';
import * as vscode from 'vscode';
import type { FileCoverage } from '../../core/testing/coverage';
import type { Cli } from '../cli';
import { LANGUAGE } from '../language';
import type { LanguageServer } from '../language-server';
import { savesFinished } from '../program/saving';
import { CoverageDetails } from './coverage';
import { debugTests } from './debug';
import { runTests } from './run';

/** A program is an item, and its tests are that item's children. */
async function discover(controller: vscode.TestController, server: LanguageServer): Promise<void> {
  const suites = await server.ask('st6/tests', {});
  if (!suites) return;
  // Reuse existing items, because VS Code attaches the test results to them.
  const itemIn = (items: vscode.TestItemCollection, id: string, label: string, uri: vscode.Uri): vscode.TestItem => {
    const existing = items.get(id);
    return existing?.uri?.toString() === uri.toString() ? existing : controller.createTestItem(id, label, uri);
  };
  controller.items.replace(
    suites.map(({ rootUri, name: programName, tests }) => {
      const root = vscode.Uri.parse(rootUri);
      const suite = itemIn(controller.items, rootUri, path.posix.basename(root.path), root);
      suite.description = programName;
      suite.children.replace(
        tests.map(({ name, uri, line }) =>
          Object.assign(itemIn(suite.children, name, name, vscode.Uri.parse(uri)), {
            range: new vscode.Range(line, 0, line, 0),
          }),
        ),
      );
      return suite;
    }),
  );
}

/** For each program, the tests that the request asks for. */
function chosenTests(
  controller: vscode.TestController,
  { include, exclude = [] }: vscode.TestRunRequest,
): Map<vscode.TestItem, vscode.TestItem[]> {
  const isChosen = (test: vscode.TestItem, suite: vscode.TestItem): boolean =>
    (include?.some((item) => item === test || item === suite) ?? true) &&
    !exclude.some((item) => item === test || item === suite);
  const suites = [...controller.items].map(
    ([, suite]) =>
      [suite, [...suite.children].map(([, test]) => test).filter((test) => isChosen(test, suite))] as const,
  );
  return new Map(suites.filter(([, tests]) => tests.length > 0));
}

export interface TestExplorer extends vscode.Disposable {
  /** Shows coverage that comes from elsewhere than a test, such as an exploration. Its paths are absolute. */
  showCoverage(title: string, summary: string, coverage: readonly FileCoverage[]): void;
}

export function registerTestExplorer(cli: Cli, server: LanguageServer): TestExplorer {
  const controller = vscode.tests.createTestController(LANGUAGE, 'ST6 firmware tests');
  const details = new CoverageDetails();
  const { Run, Debug, Coverage } = vscode.TestRunProfileKind;

  const handler = async (request: vscode.TestRunRequest, cancellation: vscode.CancellationToken): Promise<void> => {
    const run = controller.createTestRun(request);
    try {
      const chosen = chosenTests(controller, request);
      for (const test of [...chosen.values()].flat()) run.enqueued(test);
      // VS Code starts a run without waiting for its own save, and the tests are read from disk.
      if (vscode.workspace.getConfiguration('testing').get('saveBeforeTest')) await savesFinished();
      if (request.profile?.kind === Debug) return await debugTests(run, chosen, cancellation);
      const coverage = await runTests(cli, run, chosen, cancellation);
      if (request.profile?.kind === Coverage) for (const file of details.summarize(coverage)) run.addCoverage(file);
    } finally {
      run.end();
    }
  };
  controller.createRunProfile('Run', Run, handler, true);
  controller.createRunProfile('Debug', Debug, handler, true);
  const withCoverage = controller.createRunProfile('Coverage', Coverage, handler, true);
  withCoverage.loadDetailedCoverage = async (_, file) => details.of(file);
  controller.refreshHandler = () => discover(controller, server);
  const listener = server.onDidChangePrograms(() => discover(controller, server));
  return {
    showCoverage(title, summary, coverage) {
      const run = controller.createTestRun(new vscode.TestRunRequest([], undefined, withCoverage), title, false);
      run.appendOutput(`${summary}\r\n`);
      for (const file of details.summarize(coverage)) run.addCoverage(file);
      run.end();
    },
    dispose: () => vscode.Disposable.from(controller, listener).dispose(),
  };
}
