import type { Analysis } from '../analysis';
import { statementSpan } from '../assembler/source-map';
import { Board } from '../circuit/board';
import type { Circuit } from '../circuit/circuit';
import { endOf, endOfRun, NO_STIMULUS, type Stimulus } from '../circuit/stimulus';
import { switchMode } from '../emulator/cpu-state';
import type { Machine, MachineOptions, RunEnd } from '../emulator/machine';
import { NoticeFilter, type NoticeKind } from '../emulator/notices';
import { Profile } from '../emulator/profile';
import type { FirmwareTest, Scenario } from '../expressions/annotations';
import { FORM_BY_OPCODE } from '../isa/decode';
import { RESET_VECTOR } from '../isa/memory-map';
import { formatDuration } from '../text/quantities';
import type { Span } from '../text/source-file';
import { AssertionChecker } from './assertions';
import type { CoverageCounter } from './coverage';
import { ExpectationChecker, type PlacedMismatch } from './expectation-checker';
import { NEVER_CHECKED } from './invariants';
import { bankedScope } from './variable-banks';

export const DEFAULT_TEST_SECONDS = 10;
export const NO_ASSERTION_CHECKED = 'The test returned without checking any @assert.';
export const NOTHING_EXPECTED =
  'The scenario checked nothing. Give it an entry with "expect", "shows", "always" or "measure".';
const FATAL: readonly NoticeKind[] = ['stack-overflow', 'watchdog-reset', 'illegal-opcode', 'unprogrammed-rom'];

export interface TestResult {
  readonly failure: PlacedMismatch | undefined;
  /** What the emulator noticed that does not fail the test. */
  readonly notes: readonly PlacedMismatch[];
  readonly cycles: number;
  readonly seconds: number;
  /** How many checks were made, expectations included. */
  readonly assertions: number;
}

export interface TestOptions extends Pick<MachineOptions, 'clock' | 'watchdog'> {
  /** Emulated seconds after which a test counts as never returning. */
  readonly timeout?: number;
  readonly coverage?: CoverageCounter;
  readonly circuit?: Circuit;
}

/** Calls the test on a freshly reset chip, in normal mode. The call takes one stack level. */
export function enterTest(machine: Machine, test: FirmwareTest): void {
  machine.edit(() => {
    switchMode(machine.cpu, 'normal');
    machine.cpu.inReset = false;
    machine.control.push(RESET_VECTOR, 'test');
    machine.control.jumpTo(test.address);
  });
}

/** A board that stops at the first failure, or when a test returns. */
class TestRun {
  readonly machine: Machine;
  readonly expectations: ExpectationChecker;
  failure: PlacedMismatch | undefined;
  returnedAt: { cycles: number; seconds: number } | undefined;
  readonly assertions: AssertionChecker;
  private readonly notes: PlacedMismatch[] = [];
  private readonly coverage: CoverageCounter | undefined;

  /** `at` is where to report a failure that has no source line of its own. */
  constructor(
    private readonly analysis: Analysis,
    private readonly at: Span,
    { inputs, expectations }: Stimulus,
    { coverage, circuit = [], clock, watchdog }: TestOptions,
  ) {
    const board = new Board(analysis.program, circuit, { clock, watchdog, inputs, expectations });
    const machine = (this.machine = board.machine);
    const filter = new NoticeFilter();
    this.expectations = new ExpectationChecker(board, expectations);
    this.assertions = new AssertionChecker(analysis, bankedScope(analysis));
    this.assertions.applyPresetsTo(machine);
    machine.rom.setTraps(this.assertions.traps);
    this.coverage = coverage;
    if (coverage) machine.profile = new Profile();
    machine.observer = {
      executed: (address, popped) => {
        const failed = this.assertions.check(machine, address, popped);
        if (failed) this.fail({ message: failed.message, at: failed.assertion.at });
        if (popped?.cause !== 'test') return;
        this.returnedAt = { cycles: machine.cpu.cycles, seconds: machine.seconds };
        machine.requestStop();
      },
      probed: (probe) => this.fail(this.expectations.check(probe)),
      violated: (index, address) => this.fail(this.assertions.invariants.describe(machine, index, address)),
      noticed: (notice) => {
        if (this.returnedAt || !filter.isNew(notice)) return;
        const finding = { message: notice.describe(), at: this.placeOf(notice.address) };
        if (FATAL.includes(notice.kind)) this.fail(finding);
        else this.notes.push(finding);
      },
    };
  }

  /** Any return may end a test, even one that is written as data. */
  trapReturns(): void {
    const { rom } = this.machine;
    const traps = new Set(rom.traps);
    rom.image.bytes.forEach((byte, address) => FORM_BY_OPCODE[byte]?.flow === 'return' && traps.add(address));
    rom.setTraps(traps);
  }

  /** Runs up to a time. Call it only once, or the coverage is counted twice. */
  runTo(time: number): RunEnd {
    const { machine, coverage } = this;
    const end = machine.run({ time });
    const { profile } = machine;
    if (profile)
      for (const address of profile.addresses) coverage?.add(address, profile.runs[address], profile.jumps[address]);
    return end;
  }

  placeOf(address: number): Span {
    const statement = this.analysis.map.statementAt(address);
    return statement ? statementSpan(statement) : this.at;
  }

  fail(finding: PlacedMismatch | undefined): void {
    this.failure ??= finding;
    if (finding) this.machine.requestStop();
  }

  /** A test that checked nothing fails, with `ifIdle` as the message. */
  result(ifIdle: string, otherChecks = 0): TestResult {
    const { machine, notes, at } = this;
    const assertions = this.assertions.checks + this.expectations.checks + otherChecks;
    const failure = this.failure ?? (assertions === 0 ? { message: ifIdle, at } : undefined);
    return {
      failure,
      notes,
      assertions,
      ...(this.returnedAt ?? { cycles: machine.cpu.cycles, seconds: machine.seconds }),
    };
  }
}

export function runTest(analysis: Analysis, test: FirmwareTest, options: TestOptions = {}): TestResult {
  const { timeout = DEFAULT_TEST_SECONDS } = options;
  const run = new TestRun(analysis, test.at, NO_STIMULUS, options);
  const { machine } = run;
  run.assertions.invariants.attachTo(machine, true);
  enterTest(machine, test);
  run.trapReturns();
  run.runTo(Math.ceil(timeout * machine.timebase.hertz));
  if (!run.returnedAt)
    run.fail({
      message: `The test did not return within ${formatDuration(timeout)} of emulated time. It was here then.`,
      at: run.placeOf(machine.place),
    });
  return run.result(NO_ASSERTION_CHECKED);
}

/** Runs the whole program, from power-on to the last entry of the stimulus. */
export function runScenario(
  analysis: Analysis,
  { at }: Scenario,
  stimulus: Stimulus,
  options: TestOptions = {},
): TestResult {
  const run = new TestRun(analysis, at, stimulus, options);
  const { machine, assertions } = run;
  const { invariants } = assertions;
  const time = endOf(stimulus, machine.timebase.hertz);
  invariants.attachTo(machine);
  if (run.runTo(time) === 'limit') for (const input of endOfRun(stimulus, time)) machine.apply(input);
  for (const invariant of invariants.unchecked) run.fail({ message: NEVER_CHECKED, at: invariant.at });
  if (run.expectations.unchecked > 0) run.fail({ message: 'The run ended before the last expectation.', at });
  return run.result(NOTHING_EXPECTED, invariants.checks);
}
