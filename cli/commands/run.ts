import type { Command } from 'commander';
import { readInteger } from '../../core/assembler/options';
import { Machine } from '../../core/emulator/machine';
import type { WatchdogOption } from '../../core/emulator/peripherals/watchdog';
import { VcdWriter } from '../../core/emulator/vcd';
import { isImageFile } from '../../core/image/file-names';
import { entryNote, type Program } from '../../core/program/program';
import { resolveCodeAddress } from '../../core/program/code-address';
import { formatDuration } from '../../core/text/quantities';
import { EepromFile } from '../../platform/eeprom-file';
import { loadImage, namedFile } from '../../platform/load-program';
import { readStimulus } from '../../platform/stimulus-file';
import { PendingFile } from '../../platform/write-file';
import {
  assembleOptions,
  clockOption,
  flagReader,
  secondsFlag,
  sourceCommand,
  type SourceFlags,
  watchdogOption,
} from '../options';
import { checkOutputs, STANDARD_OUTPUT } from '../outputs';
import { outcomeOf, type Reason, summarize } from '../run/outcome';
import { runToEnd } from '../run/runner';
import { buildSource } from '../sources';
import { printError, printJson, PROGRAM_FAILED } from '../terminal';

interface RunFlags extends SourceFlags {
  readonly until?: string;
  readonly cycles?: number;
  readonly time?: number;
  readonly clock: number;
  readonly watchdog: WatchdogOption;
  readonly stimulus?: string;
  readonly eeprom?: string;
  readonly vcd?: string;
  readonly trace?: boolean;
  readonly json?: boolean;
}

const INTERRUPTED = 130;

async function runMachine(machine: Machine, file: string, flags: RunFlags, signal: AbortSignal): Promise<Reason> {
  const { program, timebase } = machine;
  const until = flags.until === undefined ? undefined : resolveCodeAddress(program, flags.until);
  const seconds = flags.time ?? (flags.cycles === undefined ? 1 : undefined);
  const limit = { cycles: flags.cycles, time: seconds === undefined ? undefined : Math.round(seconds * flags.clock) };
  const vcdFile = flags.vcd === undefined || flags.vcd === STANDARD_OUTPUT ? undefined : new PendingFile(flags.vcd);
  const start = { time: 0, level: (number: number) => machine.signalLevel(number) };
  const vcd =
    flags.vcd === undefined
      ? undefined
      : new VcdWriter(program.device, flags.clock, start, (text) => void (vcdFile ?? process.stdout).write(text));
  const traceTo = flags.trace
    ? flags.json || flags.vcd === STANDARD_OUTPUT
      ? process.stderr
      : process.stdout
    : undefined;
  process.once('exit', () => vcdFile?.discard());
  const reason = await runToEnd(machine, { file, limit, until, traceTo, vcd, signal });
  vcd?.finish(timebase.time);
  vcdFile?.commit();
  return reason;
}

function load(file: string, flags: RunFlags): Program | undefined {
  if (!isImageFile(file)) return buildSource(file, flags)?.program;
  return loadImage(file, assembleOptions(flags));
}

async function run(file: string, flags: RunFlags): Promise<void> {
  const program = load(file, flags);
  if (!program) return flags.json ? printJson(null) : undefined;
  const { device, source } = program;
  checkOutputs(
    [flags.vcd, flags.eeprom, flags.json ? STANDARD_OUTPUT : undefined],
    [namedFile(file), flags.stimulus, ...(source?.assembly.files.keys() ?? [])],
  );
  const eepromFile = flags.eeprom === undefined ? undefined : new EepromFile(flags.eeprom, device);
  const inputs = readStimulus(flags.stimulus, device, flags.clock);
  const machine = new Machine(program, {
    clock: flags.clock,
    watchdog: flags.watchdog,
    inputs,
    eeprom: eepromFile?.content,
  });
  const note = entryNote(program);
  if (note) printError(note);

  // Ctrl+C ends the run in good order, so that the EEPROM and the trace are kept.
  const interruption = new AbortController();
  process.once('SIGINT', () => interruption.abort());
  const outcome = outcomeOf(machine, await runMachine(machine, file, flags, interruption.signal));
  if (flags.json) printJson(outcome);
  else (flags.vcd === STANDARD_OUTPUT ? process.stderr : process.stdout).write(summarize(machine, outcome));
  if (machine.chip.eeprom) eepromFile?.save(machine.chip.eeprom.state.bytes);

  const missed = flags.until !== undefined && outcome.reason === 'limit';
  if (interruption.signal.aborted) printError(`Interrupted after ${formatDuration(outcome.seconds)}.`);
  else if (missed) printError(`The run did not arrive at ${flags.until} within ${formatDuration(outcome.seconds)}.`);
  process.exitCode = interruption.signal.aborted
    ? INTERRUPTED
    : missed || outcome.reason === 'illegal-opcode'
      ? PROGRAM_FAILED
      : 0;
}

export function addRunCommand(program: Command): void {
  sourceCommand(
    program,
    'run <file>',
    'Run a source, a HEX file or a raw dump from reset. With no limit: one emulated second.',
  )
    .option('--until <place>', 'stop before the instruction at this label or address')
    .option(
      '--cycles <count>',
      'stop after this many machine cycles',
      flagReader((text) => readInteger(text, 0, 1e14)),
    )
    .option('--time <time>', 'stop after this much emulated time, such as 10ms', secondsFlag)
    .addOption(clockOption())
    .addOption(watchdogOption())
    .option('--stimulus <file>', 'a JSON list of pin changes')
    .option('--eeprom <file>', "keep the EEPROM's bytes in this file")
    .option('--vcd <file>', 'write pins and interrupt activity as a Value Change Dump')
    .option('--trace', 'print each instruction')
    .option('--json', 'print the final state as JSON')
    .action(run);
}
