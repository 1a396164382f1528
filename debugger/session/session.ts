import type { SymbolInfo } from '../../core/assembler/assembly';
import { Board } from '../../core/circuit/board';
import type { Scope } from '../../core/expressions/scope';
import type { Input } from '../../core/emulator/inputs';
import type { Machine } from '../../core/emulator/machine';
import { WARNING_CODES } from '../../core/emulator/notices';
import { entryNote } from '../../core/program/program';
import { instructionAt } from '../../core/image/fetch';
import { RESET_VECTOR } from '../../core/isa/memory-map';
import { AssertionChecker } from '../../core/testing/assertions';
import { ExpectationChecker } from '../../core/testing/expectation-checker';
import { NEVER_CHECKED } from '../../core/testing/invariants';
import { enterTest, NO_ASSERTION_CHECKED, NOTHING_EXPECTED } from '../../core/testing/run-test';
import { bankedScope } from '../../core/testing/variable-banks';
import { InputError } from '../../core/text/input-error';
import { plural } from '../../core/text/numbers';
import { placeOf } from '../../core/text/source-file';
import type { Client } from '../client';
import { ContainerNumbers } from '../views/item';
import { AnalogPins } from './analog-pins';
import { arrayLengths } from './array-lengths';
import type { Breakpoints, Build } from './breakpoints';
import { RunConsole } from './console';
import { EepromKeeper } from './eeprom-keeper';
import type { LaunchOptions } from './launch-options';
import { type LoadedProgram, loadForDebugging } from './load';
import { Plots } from './plots';
import { Recorder } from './recorder';
import { Runner } from './runner';
import { type SetUp, setUpForDebugging } from './set-up';
import { Sources } from './sources';
import { foldedAt } from './step-goals';
import { type Stop, StopConditions } from './stop-conditions';

export const THREAD_ID = 1;

export interface Moment {
  readonly cycles: number;
  readonly seconds: number;
}

/** One build of a program, running on one chip. */
export class Session implements Build {
  readonly program: LoadedProgram['program'];
  readonly sources: Sources;
  readonly scope: Scope;
  readonly arrayLengths: ReadonlyMap<SymbolInfo, number>;
  readonly containers = new ContainerNumbers();
  readonly board: Board;
  readonly machine: Machine;
  readonly analogPins: AnalogPins;
  readonly recorder: Recorder;
  readonly runner: Runner;
  /** Why the machine last stopped. */
  stop: Stop = { reason: 'entry' };
  /** Where the latest steps began, so that Step Back can undo a whole step. */
  stepStarts: { cycles: number; hidden: number }[] = [];
  /** When the machine last resumed from a stop. */
  resumedAt: Moment = { cycles: 0, seconds: 0 };
  /** The cycle at which the user's stopwatch showed 0. */
  stopwatchZero = 0;
  private readonly assertions: AssertionChecker;
  private readonly expectations: ExpectationChecker;
  private readonly eeprom: EepromKeeper;
  private readonly test: SetUp['test'];
  private readonly stimulusEnd: number;
  private testFailure: string | undefined;
  private conditions: StopConditions | undefined;
  private phase: 'waiting' | 'pause asked' | 'started' | 'ended' = 'waiting';

  constructor(
    readonly options: LaunchOptions,
    private readonly client: Client,
    private readonly breakpoints: Breakpoints,
  ) {
    const loaded = loadForDebugging(options, client);
    const program = (this.program = loaded.program);
    this.scope = bankedScope(loaded.analysis);
    const { test, circuit, stimulus, inputs, end } = setUpForDebugging(options, loaded, this.scope, client);
    this.test = test;
    this.stimulusEnd = options.stimulus === undefined ? Infinity : end;
    this.eeprom = new EepromKeeper(options, program, client);
    this.sources = new Sources(program.source, loaded.generated, client, loaded.names);
    this.arrayLengths = arrayLengths(loaded.analysis, this.scope);
    this.assertions = new AssertionChecker(loaded.analysis, this.scope, this.test !== undefined);
    this.board = new Board(program, circuit, {
      clock: options.clock,
      watchdog: options.watchdog,
      inputs,
      expectations: stimulus.expectations,
      eeprom: this.eeprom.content,
    });
    const machine = (this.machine = this.board.machine);
    this.expectations = new ExpectationChecker(this.board, stimulus.expectations);
    if (test) this.assertions.applyPresetsTo(machine);
    this.assertions.invariants.attachTo(machine, test && 'address' in test);
    if (test && 'address' in test) enterTest(machine, test);
    this.recorder = new Recorder(this.board, stimulus, new Plots(this.board, this.scope));
    this.analogPins = new AnalogPins(machine, (pin) => this.recorder.plots.addAnalogPin(pin));
    this.runner = new Runner({
      machine,
      recorder: this.recorder,
      console: new RunConsole(client, this.sources),
      speed: options.speed,
      conditions: () =>
        (this.conditions ??= new StopConditions(
          machine,
          options.noDebug ? undefined : breakpoints,
          this.assertions,
          {
            ofExpectation: (probe) => this.checkExpectation(probe),
            ofInvariant: (index, address) => this.noteViolation(index, address),
          },
          this.analogPins,
          options.noDebug ? undefined : options.finding,
        )),
      progressed: () => this.eeprom.isDue && this.saveEeprom(),
      stopped: (stop) => this.stopped(stop),
      finished: (how) => this.finished(how),
    });
    for (const note of [...options.notes, ...(program.notes ?? []), this.test ? undefined : entryNote(program)])
      if (note) client.print(note);
    if (circuit.length > 0) client.sendCustom('st6/hasCircuit', {});
  }

  get now(): Moment {
    return { cycles: this.machine.cpu.cycles, seconds: this.machine.seconds };
  }

  breakpointsChanged(): void {
    this.conditions = undefined;
  }

  start(): void {
    const { machine, options, runner, sources, phase } = this;
    if (phase === 'started' || phase === 'ended') return;
    this.phase = 'started';
    if (phase === 'waiting' && (options.noDebug || !options.stopOnEntry)) {
      const replay = { until: this.stimulusEnd, missed: () => this.missedFinding() };
      return runner.forwards(undefined, true, options.finding && !options.noDebug ? replay : undefined);
    }
    if (machine.address === RESET_VECTOR && instructionAt(machine.rom.image, RESET_VECTOR)?.form.flow === 'jump') {
      runner.history.forward({ cycles: machine.cpu.cycles + 1 });
      this.recorder.catchUp();
    }
    runner.logHere();
    this.stopped({ reason: phase === 'waiting' ? 'entry' : 'pause', hidden: foldedAt(sources, machine.place) });
  }

  pause(): void {
    if (this.phase === 'waiting') this.phase = 'pause asked';
    else if (this.runner.halt()) this.stopped({ reason: 'pause' });
  }

  /** Call before running forwards or backwards. */
  prepareToMove(): void {
    if (this.phase !== 'started')
      throw new InputError(this.phase === 'ended' ? 'The program has ended.' : 'The program has not started yet.');
    if (this.runner.halt()) this.saveEeprom();
    this.resumedAt = this.now;
  }

  stopped(stop: Stop): void {
    const { reason, description, text, hitBreakpointIds, exception } = (this.stop = stop);
    if (exception) this.testFailure ??= text;
    if (text) this.client.print(text, exception ? 'stderr' : 'console');
    this.saveEeprom();
    this.client.send('stopped', {
      reason,
      description,
      text,
      hitBreakpointIds,
      threadId: THREAD_ID,
      allThreadsStopped: true,
    });
  }

  /** Changes the machine from outside. If the machine is in the past, the history after this moment is dropped. */
  edit(change: () => void): void {
    const { machine, runner, recorder } = this;
    if (runner.direction === 'backwards') throw new InputError('The program is running backwards. Pause it first.');
    machine.observer = {
      decoded: recorder.decoded,
      noticed: ({ describe }) => this.client.print(describe(), 'stderr'),
      probed: (probe) => {
        const failure = this.checkExpectation(probe);
        if (failure) this.client.print(failure, 'stderr');
      },
    };
    runner.history.edit(change);
    recorder.startNewFuture();
    recorder.catchUp();
    for (const { active } of this.breakpoints.all) active?.trigger.forgetAfter(machine.cpu.cycles);
    if (!runner.direction && this.client.capabilities.supportsInvalidatedEvent)
      this.client.send('invalidated', { areas: ['stacks', 'variables'], threadId: THREAD_ID });
  }

  /** Moves the PC to a physical address, and wakes the CPU if it sleeps. */
  jump(address: number): void {
    const { control, cpu } = this.machine;
    if (cpu.sleep === 'reset') throw new InputError('The RESET pin is low, so the program cannot go anywhere.');
    if (cpu.sleep === 'off') throw new InputError('The power is off, so the program cannot go anywhere.');
    this.stop = { ...this.stop, hidden: foldedAt(this.sources, address) };
    this.edit(() => {
      control.wake();
      control.jumpTo(address);
    });
  }

  drive(pin: number, volts: number | null): void {
    this.apply({ time: this.machine.timebase.time, pin, volts });
  }

  /** Applies an input now, and records it for Save Stimulus. */
  apply(input: Input): void {
    this.edit(() => this.machine.apply(input));
    this.recorder.applied(input);
  }

  /** Saves the EEPROM file, except after going back in time, which must not undo what the program has stored. */
  saveEeprom(): void {
    if (!this.runner.history.inPast) this.eeprom.save(this.machine);
  }

  end(): void {
    this.runner.halt();
    this.saveEeprom();
    this.phase = 'ended';
  }

  private missedFinding(): Stop {
    const { machine, options } = this;
    const isElsewhere = WARNING_CODES.some((code) => code === options.finding?.code && machine.warnings.has(code));
    const other = isElsewhere ? ' A warning with the same code came at another place or time.' : '';
    const text = `The stimulus has ended, and the failure did not come again.${other}`;
    return { reason: 'pause', description: 'The failure did not come again', text };
  }

  /**
   * Checks an expectation, and returns the text of a failure. A failure fails the scenario even if the debugger does
   * not stop for it.
   */
  private checkExpectation(probe: number): string | undefined {
    const failure = this.expectations.check(probe);
    const text = failure && `${failure.message} (${placeOf(failure.at)})`;
    this.testFailure ??= text;
    return text;
  }

  /** Like `checkExpectation`, for a violated `@always`. */
  private noteViolation(index: number, address: number): string {
    const { message, at } = this.assertions.invariants.describe(this.machine, index, address);
    const text = `${message} (${placeOf(at)})`;
    this.testFailure ??= text;
    return text;
  }

  private whatWentUnchecked(): string | null {
    const { test, assertions, expectations } = this;
    const checks = assertions.checks + expectations.checks;
    if (test && 'address' in test) return checks === 0 ? NO_ASSERTION_CHECKED : null;
    const missed = assertions.invariants.unchecked.at(0);
    if (missed) return `${NEVER_CHECKED} (${placeOf(missed.at)})`;
    return checks + assertions.invariants.checks === 0 ? NOTHING_EXPECTED : null;
  }

  private finished(how: 'returned' | 'illegal-opcode'): void {
    const { client, test, machine } = this;
    const failure =
      how === 'returned' ? (this.testFailure ?? this.whatWentUnchecked()) : 'The program met an illegal opcode.';
    if (test) {
      client.print(
        failure ? `${test.name} failed. ${failure}` : `${test.name} passed in ${plural(machine.cpu.cycles, 'cycle')}.`,
        failure ? 'stderr' : 'console',
      );
      client.sendCustom('st6/testEnded', { failure, cycles: machine.cpu.cycles });
    }
    this.end();
    client.send('exited', { exitCode: failure ? 1 : 0 });
    client.send('terminated');
  }
}
