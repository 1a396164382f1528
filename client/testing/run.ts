import path from 'node:path';
import * as vscode from 'vscode';
import type { FileCoverage } from '../../core/testing/coverage';
import { placeText, type ReportedPlace, type ReportedSuite, type TestReport } from '../../core/testing/test-report';
import { plural } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';
import type { Cli } from '../cli';
import { baseFolder, programFlags } from '../settings';

export function showCycles(test: vscode.TestItem, cycles: number): void {
  test.description = plural(cycles, 'cycle');
}

/** The program's name in st6.json, which its item shows as the description. */
export function programNameOf(suite: vscode.TestItem): string | undefined {
  return suite.description || undefined;
}

function messageAt(folder: string, place: ReportedPlace): vscode.TestMessage {
  const { message, file, line, column, expected, actual } = place;
  const location = new vscode.Location(
    vscode.Uri.file(path.resolve(folder, file)),
    new vscode.Position(line - 1, column - 1),
  );
  return Object.assign(new vscode.TestMessage(message), { location, expectedOutput: expected, actualOutput: actual });
}

function report(run: vscode.TestRun, folder: string, test: vscode.TestItem, { tests, errors }: ReportedSuite): void {
  const result = tests.find(({ name }) => name === test.id);
  if (!result)
    return run.errored(
      test,
      errors.length > 0
        ? errors.map((error) => messageAt(folder, error))
        : new vscode.TestMessage('The saved file has no such test.'),
    );
  const { failure, cycles, seconds, notes } = result;
  showCycles(test, cycles);
  const lines = [
    `${failure ? 'FAIL' : 'pass'}  ${test.label}: ${plural(cycles, 'cycle')}, ${formatDuration(seconds)}`,
    ...[...(failure ? [failure] : []), ...notes, ...errors].map(placeText),
  ];
  run.appendOutput(`${lines.join('\r\n').replace(/[^\P{Cc}\r\n]/gu, ' ')}\r\n`, undefined, test);
  if (failure) run.failed(test, messageAt(folder, failure));
  else run.passed(test);
}

/** Runs the tests through `st6 test`, as CI would. Returns their coverage, with absolute paths. */
export async function runTests(
  cli: Cli,
  run: vscode.TestRun,
  chosen: ReadonlyMap<vscode.TestItem, vscode.TestItem[]>,
  cancellation: vscode.CancellationToken,
): Promise<FileCoverage[]> {
  const coverage: FileCoverage[] = [];
  for (const [suite, tests] of chosen) {
    const root = vscode.Uri.parse(suite.id);
    const folder = baseFolder(root);
    const only = tests.length < suite.children.size ? tests.map(({ id }) => `--only=${id}`) : [];
    for (const test of tests) run.started(test);
    const args = ['test', '--json', ...programFlags(root, programNameOf(suite)), ...only, '--', root.fsPath];
    const { stdout, stderr } =
      root.scheme === 'file'
        ? await cli.run(args, folder, cancellation)
        : { stdout: '', stderr: 'Tests run from a file on disk. Save it first.' };
    if (cancellation.isCancellationRequested) break;
    const results = stdout ? (JSON.parse(stdout) as TestReport) : undefined;
    for (const test of tests) {
      if (results) report(run, folder, test, results.suites[0]);
      else run.errored(test, new vscode.TestMessage(stderr));
    }
    coverage.push(...(results?.coverage ?? []).map(({ file, lines }) => ({ file: path.resolve(folder, file), lines })));
  }
  return coverage;
}
