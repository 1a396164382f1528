import type { Command } from 'commander';
import type { FirmwareTest, Scenario } from '../../core/expressions/annotations';
import { CoverageCounter, type FileCoverage, mergeCoverage } from '../../core/testing/coverage';
import type { PlacedMismatch } from '../../core/testing/expectation-checker';
import {
  DEFAULT_TEST_SECONDS,
  runScenario,
  runTest,
  type TestOptions,
  type TestResult,
} from '../../core/testing/run-test';
import {
  formatJunit,
  formatLcov,
  placeText,
  type ReportedPlace,
  type ReportedSuite,
} from '../../core/testing/test-report';
import { bankedScope } from '../../core/testing/variable-banks';
import { InputError } from '../../core/text/input-error';
import { PlacedError } from '../../core/text/json';
import { plural } from '../../core/text/numbers';
import { readCircuit } from '../../platform/circuit-file';
import { readStimulus, scenarioFile } from '../../platform/stimulus-file';
import { clockOption, secondsFlag, sourceCommand, type SourceFlags, strictOption, watchdogOption } from '../options';
import { checkOutputs, STANDARD_OUTPUT, writeOutputs } from '../outputs';
import { chosenCircuit, CIRCUIT_OPTION } from '../run/parts';
import { type CheckedSource, checkForRun, choosePrograms, failsOn, printHeading } from '../sources';
import { printable, printDiagnostics, printError, printJson, PROGRAM_FAILED } from '../terminal';

interface TestFlags extends SourceFlags {
  readonly circuit?: string;
  readonly junit?: string;
  readonly lcov?: string;
  readonly json?: boolean;
  readonly only?: string[];
  readonly timeout: number;
}

/** `program` is the name in st6.json, where one source may have several entries. */
type Suite = ReportedSuite & { readonly program: string | undefined };

const fileOf = ({ name, at }: Scenario, { show }: CheckedSource): string => scenarioFile(name, show(at.file));

/** A file that cannot be read fails its own test, and no other. */
function tryScenario(source: CheckedSource, scenario: Scenario, options: TestOptions): TestResult {
  const { analysis, setup } = source;
  try {
    const scope = { names: bankedScope(analysis), circuit: options.circuit ?? [], hertz: setup.clock };
    return runScenario(analysis, scenario, readStimulus(fileOf(scenario, source), scope), options);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const failure =
      error instanceof PlacedError
        ? { message: error.problem, at: error.span }
        : { message: error.message, at: scenario.at };
    return { failure, notes: [], cycles: 0, seconds: 0, assertions: 0 };
  }
}

/** Runs the tests of one program. The files that the circuit's parts load are added to `inputs`. */
function runSuite(
  source: CheckedSource,
  flags: TestFlags,
  inputs: string[],
): { suite: Suite; coverage: FileCoverage[] } {
  const { setup, analysis, diagnostics, show } = source;
  const reported = ({ at, ...finding }: PlacedMismatch): ReportedPlace => ({
    ...finding,
    file: show(at.file),
    line: at.line + 1,
    column: at.start + 1,
  });
  const [file, program] = [show(analysis.assembly.root), setup.listed?.name];
  // A mistyped annotation may hide a test, so it fails the run.
  const ofAnnotations = diagnostics.filter(({ code }) => code === 'bad-annotation');
  const blocking = diagnostics.filter(
    (found) => found.severity === 'error' || (found.severity !== 'hint' && ofAnnotations.includes(found)),
  );
  const failing = diagnostics.filter((diagnostic) => blocking.includes(diagnostic) || failsOn([diagnostic], flags));
  const printed = diagnostics.filter(
    (diagnostic) => failing.includes(diagnostic) || ofAnnotations.includes(diagnostic),
  );
  printHeading({ ...source, diagnostics: printed });
  printDiagnostics(printed, show);
  if (failing.length > 0) process.exitCode = PROGRAM_FAILED;
  const errors = blocking.map(({ message, span }) => reported({ message, at: span }));
  if (blocking.some(({ severity }) => severity === 'error'))
    return { suite: { file, program, errors, tests: [] }, coverage: [] };

  const coverage = new CoverageCounter(analysis.map);
  const circuit = readCircuit(chosenCircuit(setup, flags), analysis.program.device, (loaded) => inputs.push(loaded));
  const options = { clock: setup.clock, watchdog: setup.watchdog, timeout: flags.timeout, coverage, circuit };
  const { annotations } = analysis;
  const all: (FirmwareTest | Scenario)[] = [...annotations.tests, ...annotations.scenarios];
  const chosen = all.filter(({ name }) => flags.only?.includes(name) ?? true);
  const tests = chosen.map((test) => {
    const { failure, notes, cycles, seconds, assertions } =
      'address' in test ? runTest(analysis, test, options) : tryScenario(source, test, options);
    if (flags.strict && notes.length > 0) process.exitCode = PROGRAM_FAILED;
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
    suite: { file, program, errors, tests },
    coverage: coverage.files().map((covered) => ({ ...covered, file: show(covered.file) })),
  };
}

function summary(suites: readonly Suite[]): string {
  const tests = suites.flatMap((suite) => suite.tests);
  const failed = tests.filter(({ passed }) => !passed).length;
  const lines = suites.flatMap(({ file, program, tests: own }) =>
    own.flatMap(({ name, passed, cycles, failure, notes }) => [
      `${passed ? 'pass' : 'FAIL'}  ${program ?? file}: ${name} (${plural(cycles, 'cycle')})`,
      ...[...(failure ? [failure] : []), ...notes].map((place) => `      ${placeText(place)}`),
    ]),
  );
  return printable([...lines, `${tests.length - failed} passed, ${failed} failed`, ''].join('\n'));
}

function test(files: string[], flags: TestFlags): void {
  const sources = choosePrograms(files, flags).map((setup) => checkForRun(setup, flags));
  const inputs = sources
    .flatMap((source) => [
      ...source.analysis.assembly.files.keys(),
      ...source.analysis.annotations.scenarios.map((scenario) => fileOf(scenario, source)),
      chosenCircuit(source.setup, flags),
    ])
    .filter((file) => file !== undefined);
  checkOutputs([flags.junit, flags.lcov, flags.json ? STANDARD_OUTPUT : undefined], inputs);
  const results = sources.map((source) => runSuite(source, flags, inputs));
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
      summary(report.suites),
    );

  const tests = report.suites.flatMap((suite) => suite.tests);
  const broken = report.suites.some(({ errors }) => errors.length > 0);
  if (tests.length === 0 && !broken)
    printError("No test was found. Mark a label with '; @test NAME', or add '; @scenario FILE'.");
  if (broken || tests.length === 0 || tests.some(({ passed }) => !passed)) process.exitCode = PROGRAM_FAILED;
}

export function addTestCommand(program: Command): void {
  sourceCommand(program, 'test [files...]', 'Run the firmware tests in these sources, or in every program of st6.json.')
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
    .option(...CIRCUIT_OPTION)
    .addOption(clockOption())
    .addOption(watchdogOption())
    .option('--json', 'print JSON')
    .addOption(strictOption())
    .action(test);
}
