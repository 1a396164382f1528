import type { Command } from 'commander';
import { readInteger } from '../../core/assembler/options';
import { Board } from '../../core/circuit/board';
import { endOf, endOfRun } from '../../core/circuit/stimulus';
import { hasErrors } from '../../core/diagnostics/diagnostic';
import type { Machine } from '../../core/emulator/machine';
import { VcdWriter } from '../../core/emulator/vcd';
import { type Scope, scopeOf } from '../../core/expressions/scope';
import { entryNote, type Program } from '../../core/program/program';
import { resolveCodeAddress } from '../../core/program/code-address';
import { AssertionChecker } from '../../core/testing/assertions';
import { bankedScope } from '../../core/testing/variable-banks';
import { plural } from '../../core/text/numbers';
import { formatDuration } from '../../core/text/quantities';
import type { ProgramSetup } from '../../platform/choose-program';
import { readCircuit } from '../../platform/circuit-file';
import { EepromFile } from '../../platform/eeprom-file';
import { isImageFile } from '../../platform/image-file';
import { readStimulus } from '../../platform/stimulus-file';
import { PendingFile } from '../../platform/write-file';
import {
  baseOption,
  clockOption,
  flagReader,
  secondsFlag,
  sourceCommand,
  type SourceFlags,
  strictOption,
  watchdogOption,
} from '../options';
import { checkOutputs, STANDARD_OUTPUT } from '../outputs';
import { Verdicts } from '../run/expectations';
import { outcomeOf, type Reason, summarize } from '../run/outcome';
import { chosenCircuit, CIRCUIT_OPTION, partRows } from '../run/parts';
import { type RunPlan, runToEnd } from '../run/runner';
import { checkForRun, chooseProgram, loadNotedImage, loadSource } from '../sources';
import { INTERRUPTED, printError, printJson, PROGRAM_FAILED, showPath } from '../terminal';

interface RunFlags extends SourceFlags {
  readonly until?: string;
  readonly cycles?: number;
  readonly time?: number;
  readonly circuit?: string;
  readonly stimulus?: string;
  readonly eeprom?: string;
  readonly vcd?: string;
  readonly trace?: boolean;
  readonly json?: boolean;
}

async function runMachine(
  machine: Machine,
  flags: RunFlags,
  plan: Pick<RunPlan, 'file' | 'show' | 'warned' | 'signal' | 'checker' | 'verdicts'>,
  usualSeconds: number,
): Promise<Reason> {
  const { program, timebase } = machine;
  const until = flags.until === undefined ? undefined : resolveCodeAddress(program, flags.until);
  const seconds = flags.time ?? (flags.cycles === undefined ? usualSeconds : undefined);
  const limit = {
    cycles: flags.cycles,
    time: seconds === undefined ? undefined : Math.round(seconds * timebase.hertz),
  };
  const vcdFile = flags.vcd === undefined || flags.vcd === STANDARD_OUTPUT ? undefined : new PendingFile(flags.vcd);
  const start = { time: 0, level: (number: number) => machine.signalLevel(number) };
  const vcd =
    flags.vcd === undefined
      ? undefined
      : new VcdWriter(program.device, timebase.hertz, start, (text) => void (vcdFile ?? process.stdout).write(text));
  const traceTo = flags.trace
    ? flags.json || flags.vcd === STANDARD_OUTPUT
      ? process.stderr
      : process.stdout
    : undefined;
  process.once('exit', () => vcdFile?.discard());
  const reason = await runToEnd(machine, { ...plan, limit, until, traceTo, vcd });
  vcd?.finish(timebase.time);
  vcdFile?.commit();
  return reason;
}

function load(
  setup: ProgramSetup,
  flags: RunFlags,
): Pick<RunPlan, 'show' | 'checker'> & Pick<Scope, 'banks'> & { program: Program | undefined } {
  if (isImageFile(setup.file)) return { program: loadNotedImage(setup), show: showPath, checker: undefined };
  const { analysis, diagnostics, show } = loadSource(setup, flags, (chosen) => checkForRun(chosen, flags));
  if (hasErrors(diagnostics)) return { program: undefined, show, checker: undefined };
  const scope = bankedScope(analysis);
  return { program: analysis.program, show, checker: new AssertionChecker(analysis, scope), banks: scope.banks };
}

async function run(file: string | undefined, flags: RunFlags): Promise<void> {
  const setup = chooseProgram(file, flags);
  const { program, show, checker, banks } = load(setup, flags);
  if (!program) return flags.json ? printJson(null) : undefined;
  const { device, source } = program;
  const circuitFile = chosenCircuit(setup, flags);
  const loaded: string[] = [];
  const circuit = readCircuit(circuitFile, device, (content) => loaded.push(content));
  checkOutputs(
    [flags.vcd, flags.eeprom, flags.json ? STANDARD_OUTPUT : undefined],
    [setup.file, flags.stimulus, circuitFile, ...loaded, ...(source?.assembly.files.keys() ?? [])],
  );
  const eepromFile = flags.eeprom === undefined ? undefined : new EepromFile(flags.eeprom, device);
  const stimulus = readStimulus(flags.stimulus, { names: { ...scopeOf(program), banks }, circuit, hertz: setup.clock });
  const board = new Board(program, circuit, {
    clock: setup.clock,
    watchdog: setup.watchdog,
    ...stimulus,
    eeprom: eepromFile?.content,
  });
  const { machine } = board;
  const verdicts = new Verdicts(board, stimulus.expectations);
  const note = entryNote(program);
  const warned = (): void => {
    if (flags.strict) process.exitCode = PROGRAM_FAILED;
  };
  if (note) {
    printError(note);
    warned();
  }

  // Ctrl+C ends the run in good order, so that the EEPROM and the trace are kept.
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  const plan = { file: showPath(setup.file), show, warned, checker, verdicts, signal: interruption.signal };
  const usualSeconds = stimulus.expectations.length > 0 ? endOf(stimulus, setup.clock) / setup.clock : 1;
  const outcome = outcomeOf(machine, await runMachine(machine, flags, plan, usualSeconds), banks);
  if (!interruption.signal.aborted && outcome.reason !== 'illegal-opcode')
    for (const input of endOfRun(stimulus, machine.timebase.time)) machine.apply(input);
  const parts = board.reports();
  if (flags.json) printJson({ ...outcome, parts, expectations: verdicts.json });
  else
    (flags.vcd === STANDARD_OUTPUT ? process.stderr : process.stdout).write(
      summarize(machine, outcome, banks, [...partRows(parts), ...verdicts.rows]),
    );
  if (machine.chip.eeprom) eepromFile?.save(machine.chip.eeprom.state.bytes);

  if (verdicts.unchecked > 0) {
    printError(`The run ended before ${plural(verdicts.unchecked, 'expectation')} could be checked.`);
    warned();
  }
  const missed = flags.until !== undefined && outcome.reason === 'limit';
  if (interruption.signal.aborted) printError(`Interrupted after ${formatDuration(outcome.seconds)}.`);
  else if (missed) printError(`The run did not arrive at ${flags.until} within ${formatDuration(outcome.seconds)}.`);
  if (interruption.signal.aborted) process.exitCode = INTERRUPTED;
  else if (missed || verdicts.failed > 0 || outcome.reason === 'illegal-opcode') process.exitCode = PROGRAM_FAILED;
}

export function addRunCommand(program: Command): void {
  sourceCommand(
    program,
    'run [file]',
    'Run a source, a HEX file or a raw dump from reset. With no limit: one emulated second, or all of a stimulus file that has expectations.',
  )
    .option('--until <place>', 'stop before the instruction at this label or address')
    .option(
      '--cycles <count>',
      'stop after this many machine cycles',
      flagReader((text) => readInteger(text, 0, 1e14)),
    )
    .option('--time <time>', 'stop after this much emulated time, such as 10ms', secondsFlag)
    .addOption(baseOption())
    .addOption(clockOption())
    .addOption(watchdogOption())
    .option(...CIRCUIT_OPTION)
    .option('--stimulus <file>', 'a JSON list of pin changes, key presses and expectations')
    .option('--eeprom <file>', "keep the EEPROM's bytes in this file")
    .option('--vcd <file>', 'write pins and interrupt activity as a Value Change Dump')
    .option('--trace', 'print each instruction')
    .option('--json', 'print the final state as JSON')
    .addOption(strictOption())
    .action(run);
}
