import path from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { readClock, readDefines, readDevice, readInteger } from '../core/assembler/options';
import { deviceNote } from '../core/devices/catalog';
import type { Device } from '../core/devices/device';
import type { WatchdogOption } from '../core/devices/peripherals/watchdog';
import { MAX_ROM_SIZE } from '../core/isa/memory-map';
import { InputError, messageOf } from '../core/text/input-error';
import { parseDuration } from '../core/text/quantities';
import type { ProgramRequest } from '../platform/choose-program';
import { type Configuration, readConfiguration, WATCHDOG_OPTIONS } from '../platform/configuration';
import { printError } from './terminal';

export interface SourceFlags {
  readonly device?: Device;
  readonly defaultDevice?: Device;
  readonly include?: string[];
  readonly define?: Record<string, number>;
  readonly program?: string;
  readonly editorSettings?: Configuration;
  /** Only some commands have the flags from here on. */
  readonly clock?: number;
  readonly watchdog?: WatchdogOption;
  readonly strict?: boolean;
  readonly base?: number;
}

/** Wraps a reader so that commander names the flag whose value is wrong. */
export function flagReader<T, Previous = never>(
  read: (text: string, previous: Previous) => T,
): (text: string, previous: unknown) => T {
  return (text, previous) => {
    try {
      return read(text, previous as Previous);
    } catch (error) {
      throw error instanceof InputError ? new InvalidArgumentError(error.message) : error;
    }
  };
}

/** Beyond this, counts of clock periods would lose their last digits. */
const LONGEST_SECONDS = 1000 * 3600;

export const secondsFlag = flagReader((text) => {
  const seconds = parseDuration(text);
  if (seconds === undefined) throw new InputError('Give a time with a unit, such as 250us, 10ms, 2s or 1h.');
  if (seconds > LONGEST_SECONDS) throw new InputError('The longest time is 1000h.');
  return seconds;
});

export const deviceFlag = flagReader((name) => {
  const [device, note] = [readDevice(name), deviceNote(name)];
  if (note) printError(note);
  return device;
});

// `--clock` and `--watchdog` have no default in commander, since a default there would override st6.json.
export function clockOption(): Option {
  return new Option('--clock <frequency>', 'the oscillator (default: 8MHz)').argParser(flagReader(readClock));
}

export function watchdogOption(): Option {
  const description = 'the factory option that activates the watchdog (default: software)';
  return new Option('--watchdog <option>', description).choices(WATCHDOG_OPTIONS);
}

export function baseOption(): Option {
  const read = flagReader((text) => readInteger(text, 0, MAX_ROM_SIZE - 1));
  return new Option(
    '--base <address>',
    'the address of the first byte of a raw or text dump, or of address 0 in a file of records',
  ).argParser(read);
}

export function strictOption(): Option {
  return new Option('--strict', 'end in status 1 after any warning');
}

/** The editor passes its settings apart from the flags, since st6.json wins over them. */
function readEditorSettings(json: string): Configuration {
  try {
    return readConfiguration(JSON.parse(json), 'Setting', '');
  } catch (error) {
    throw new InputError(messageOf(error));
  }
}

function addDefine(text: string, previous: Record<string, number> | undefined): Record<string, number> {
  const [name, ...value] = text.split('=');
  return { ...previous, ...readDefines({ [name.trim()]: value.length > 0 ? value.join('=') : 1 }) };
}

/** A command that reads sources. */
export function sourceCommand(program: Command, usage: string, description: string): Command {
  return program
    .command(usage)
    .description(description)
    .option('--device <name>', 'the device or generic core, in place of .vers', deviceFlag)
    .option('--default-device <name>', 'the device for a source without .vers', deviceFlag)
    .option(
      '-I, --include <dir>',
      'a folder to search for includes; may be repeated',
      (folder: string, previous: string[] = []) => [...previous, path.resolve(folder)],
    )
    .option('-D, --define <name=value>', 'a constant; may be repeated', flagReader(addDefine))
    .option('--program <name>', 'an entry of st6.json')
    .addOption(new Option('--editor-settings <json>').argParser(readEditorSettings).hideHelp());
}

export function programRequest(flags: SourceFlags): ProgramRequest {
  const { device, defaultDevice, include: includePaths, define: defines, clock, watchdog } = flags;
  const given = { device, defaultDevice, includePaths, defines, clock, watchdog };
  return { name: flags.program, given, settings: flags.editorSettings };
}
