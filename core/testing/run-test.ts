import type { Analysis } from '../analysis/analysis';
import type { FirmwareTest } from '../expressions/annotations';
import { statementSpan } from '../assembler/source-map';
import { switchMode } from '../emulator/cpu-state';
import { Machine, type MachineOptions } from '../emulator/machine';
import { NoticeFilter, type NoticeKind } from '../emulator/notices';
import { RESET_VECTOR } from '../isa/memory-map';
import { formatDuration } from '../text/quantities';
import type { Span } from '../text/source-file';
import { AssertionChecker } from './assertions';
import type { CoverageCounter } from './coverage';
import { bankedScope } from './variable-banks';

export const DEFAULT_TEST_SECONDS = 10;
export const NO_ASSERTION_CHECKED = 'The test returned without checking any @assert.';
const FATAL: readonly NoticeKind[] = ['stack-overflow', 'watchdog-reset', 'illegal-opcode', 'unprogrammed-rom'];

export interface Finding {
  readonly message: string;
  readonly at: Span;
}

export interface TestResult {
  readonly test: FirmwareTest;
  readonly failure: Finding | undefined;
  /** What the emulator noticed that does not fail the test. */
  readonly notes: readonly Finding[];
  readonly cycles: number;
  readonly seconds: number;
  readonly assertions: number;
}

export interface TestOptions extends MachineOptions {
  /** Emulated seconds after which a test counts as never returning. */
  readonly timeout?: number;
  readonly coverage?: CoverageCounter;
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

export function runTest(analysis: Analysis, test: FirmwareTest, options: TestOptions = {}): TestResult {
  const { timeout = DEFAULT_TEST_SECONDS, coverage } = options;
  const machine = new Machine(analysis.program, options);
  const checker = new AssertionChecker(analysis, bankedScope(analysis));
  const filter = new NoticeFilter();
  const notes: Finding[] = [];
  let failure: Finding | undefined;
  let returnedAt: { cycles: number; seconds: number } | undefined;
  const placeOf = (address: number): Span => {
    const statement = analysis.map.statementAt(address);
    return statement ? statementSpan(statement) : test.at;
  };

  enterTest(machine, test);
  machine.trapEverywhere = true;
  machine.observer = {
    executed(address, popped) {
      coverage?.count(address, machine.cpu.pc);
      const failed = checker.check(machine, address, popped);
      if (failed) failure ??= { message: failed.message, at: failed.assertion.at };
      if (popped?.cause === 'test') returnedAt = { cycles: machine.cpu.cycles, seconds: machine.seconds };
      if (failure ?? returnedAt) machine.requestStop();
    },
    noticed(notice) {
      if (returnedAt || !filter.isNew(notice)) return;
      const finding = { message: notice.describe(), at: placeOf(notice.address) };
      if (!FATAL.includes(notice.kind)) return void notes.push(finding);
      failure ??= finding;
      machine.requestStop();
    },
  };
  machine.run({ time: Math.ceil(timeout * machine.timebase.hertz) });

  if (!returnedAt)
    failure ??= {
      message: `The test did not return within ${formatDuration(timeout)} of emulated time. It was here then.`,
      at: placeOf(machine.place),
    };
  if (checker.checks === 0) failure ??= { message: NO_ASSERTION_CHECKED, at: test.at };
  return {
    test,
    failure,
    notes,
    assertions: checker.checks,
    ...(returnedAt ?? { cycles: machine.cpu.cycles, seconds: machine.seconds }),
  };
}
