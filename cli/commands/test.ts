import type { Command } from 'commander';
import type { WatchdogOption } from '../../core/emulator/peripherals/watchdog';
import { CoverageCounter, type FileCoverage, mergeCoverage } from '../../core/testing/coverage';
import { DEFAULT_TEST_SECONDS, type Finding, runTest } from '../../core/testing/run-test';
import {
  formatJunit,
  formatLcov,
  placeText,
  type ReportedPlace,
  type ReportedSuite,
  type TestReport,
} from '../../core/testing/test-report';
import { plural } from '../../core/text/numbers';
import { clockOption, secondsFlag, sourceCommand, type SourceFlags, watchdogOption } from '../options';
import { checkOutputs, STANDARD_OUTPUT, writeOutputs } from '../outputs';
import { type CheckedSource, checkSource } from '../sources';
import { printable, printDiagnostics, printError, printJson, PROGRAM_FAILED, showPath } from '../terminal';

interface TestFlags extends SourceFlags {
  readonly junit?: string;
  readonly lcov?: string;
  readonly json?: boolean;
  readonly only?: string[];
  readonly timeout: number;
  readonly clock: number;
  readonly watchdog: WatchdogOption;
}

function reported({ message, at }: Finding): ReportedPlace {
  return { message, file: showPath(at.file), line: at.line + 1, column: at.start + 1 };
}

function runSuite(
  { analysis, diagnostics }: CheckedSource,
  flags: TestFlags,
): { suite: ReportedSuite; coverage: FileCoverage[] } {
  const file = showPath(analysis.assembly.root);
  // A mistyped annotation may hide a test, so it fails the run.
  const blocking = diagnostics.filter(({ severity, code }) => severity === 'error' || code === 'bad-annotation');
  printDiagnostics(blocking);
  const errors = blocking.map(({ message, span }) => reported({ message, at: span }));
  if (blocking.some(({ severity }) => severity === 'error'))
    return { suite: { file, errors, tests: [] }, coverage: [] };

  const coverage = new CoverageCounter(analysis.map);
  const chosen = analysis.annotations.tests.filter(({ name }) => flags.only?.includes(name) ?? true);
  const tests = chosen.map((test) => {
    const { failure, notes, cycles, seconds, assertions } = runTest(analysis, test, { ...flags, coverage });
    return {
      name: test.name,
      passed: !failure,
      cycles,
      seconds,
      assertions,
      failure: failure ? reported(failure) : null,
      notes: notes.map(reported),
    };
  });
  return {
    suite: { file, errors, tests },
    coverage: coverage.files().map((covered) => ({ ...covered, file: showPath(covered.file) })),
  };
}

function summary({ suites }: TestReport): string {
  const tests = suites.flatMap((suite) => suite.tests);
  const failed = tests.filter(({ passed }) => !passed).length;
  const lines = suites.flatMap(({ file, tests: own }) =>
    own.flatMap(({ name, passed, cycles, failure, notes }) => [
      `${passed ? 'pass' : 'FAIL'}  ${file}: ${name} (${plural(cycles, 'cycle')})`,
      ...[...(failure ? [failure] : []), ...notes].map((place) => `      ${placeText(place)}`),
    ]),
  );
  return printable([...lines, `${tests.length - failed} passed, ${failed} failed`, ''].join('\n'));
}

function test(files: string[], flags: TestFlags): void {
  const sources = files.map((file) => checkSource(file, flags));
  const inputs = sources.flatMap(({ analysis }) => [...analysis.assembly.files.keys()]);
  checkOutputs([flags.junit, flags.lcov, flags.json ? STANDARD_OUTPUT : undefined], inputs);
  const results = sources.map((source) => runSuite(source, flags));
  const report = {
    suites: results.map(({ suite }) => suite),
    coverage: mergeCoverage(results.flatMap(({ coverage }) => coverage)),
  };
  writeOutputs(
    [
      [flags.junit, () => formatJunit(report)],
      [flags.lcov, () => formatLcov(report)],
    ],
    inputs,
  );
  if (flags.json) printJson(report);
  else
    (flags.junit === STANDARD_OUTPUT || flags.lcov === STANDARD_OUTPUT ? process.stderr : process.stdout).write(
      summary(report),
    );

  const tests = report.suites.flatMap((suite) => suite.tests);
  const broken = report.suites.some(({ errors }) => errors.length > 0);
  if (tests.length === 0 && !broken) printError("No test was found. Mark a label with '; @test NAME'.");
  if (broken || tests.length === 0 || tests.some(({ passed }) => !passed)) process.exitCode = PROGRAM_FAILED;
}

export function addTestCommand(program: Command): void {
  sourceCommand(program, 'test <files...>', 'Run the firmware tests in these sources.')
    .option('--junit <file>', 'write the results as JUnit XML')
    .option('--lcov <file>', 'write line and branch coverage as LCOV')
    .option('--only <name>', 'run just this test; may be repeated', (name: string, previous: string[] = []) => [
      ...previous,
      name,
    ])
    .option(
      '--timeout <time>',
      'emulated time after which a test counts as never returning',
      secondsFlag,
      DEFAULT_TEST_SECONDS,
    )
    .addOption(clockOption())
    .addOption(watchdogOption())
    .option('--json', 'print JSON')
    .action(test);
}
