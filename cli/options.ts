import path from 'node:path';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { AssembleOptions } from '../core/assembler/assembly';
import { readClock, readDefines, readDevice } from '../core/assembler/options';
import { deviceNote } from '../core/devices/catalog';
import type { Device } from '../core/devices/device';
import { InputError } from '../core/text/input-error';
import { DEFAULT_CLOCK_HZ, parseDuration } from '../core/text/quantities';
import { printError } from './terminal';

export interface SourceFlags {
  readonly device?: Device;
  readonly defaultDevice?: Device;
  readonly include?: string[];
  readonly define?: Record<string, number>;
}

/** Lets commander name the flag whose value is wrong. */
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

export function clockOption(): Option {
  return new Option('--clock <frequency>', 'the oscillator')
    .argParser(flagReader(readClock))
    .default(DEFAULT_CLOCK_HZ, '8MHz');
}

export function watchdogOption(): Option {
  return new Option('--watchdog <option>', 'the factory option that activates the watchdog')
    .choices(['software', 'hardware'])
    .default('software');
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
    .option('--device <name>', 'the part or generic core, in place of .vers', deviceFlag)
    .option('--default-device <name>', 'the device for a source without .vers', deviceFlag)
    .option(
      '-I, --include <dir>',
      'a folder to search for includes; may be repeated',
      (folder: string, previous: string[] = []) => [...previous, path.resolve(folder)],
    )
    .option('-D, --define <name=value>', 'a constant; may be repeated', flagReader(addDefine));
}

export function assembleOptions({ device, defaultDevice, include, define }: SourceFlags): AssembleOptions {
  return { device, defaultDevice, includePaths: include, defines: define };
}
