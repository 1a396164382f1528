import path from 'node:path';
import type { AssembleOptions } from '../../core/assembler/assembly';
import { readChoice, readClock, readDefines, readDevice, readPaths } from '../../core/assembler/options';
import { deviceNote } from '../../core/devices/catalog';
import type { WatchdogOption } from '../../core/emulator/peripherals/watchdog';
import { InputError, messageOf } from '../../core/text/input-error';
import { nearestNames } from '../../core/text/nearest';
import { DEFAULT_CLOCK_HZ } from '../../core/text/quantities';

export interface LaunchOptions extends AssembleOptions {
  readonly program: string;
  readonly stopOnEntry: boolean;
  readonly noDebug: boolean;
  readonly clock: number;
  readonly watchdog: WatchdogOption;
  readonly stimulus: string | undefined;
  readonly eeprom: string | undefined;
  /** Emulated seconds for each real one. */
  readonly speed: number;
  readonly test: string | undefined;
  /** For the console. */
  readonly notes: readonly string[];
  /** As they came, for a restart that brings none. */
  readonly attributes: Readonly<Record<string, unknown>>;
}

const OURS = [
  'program',
  'stopOnEntry',
  'device',
  'defaultDevice',
  'includePaths',
  'defines',
  'clock',
  'watchdog',
  'stimulus',
  'eeprom',
  'speed',
  'test',
  'cwd',
];

function readText(value: unknown): string {
  if (typeof value !== 'string') throw new InputError(`Expected text, not ${JSON.stringify(value)}.`);
  return value;
}

function readSpeed(value: unknown): number {
  const factor =
    value === 'realtime'
      ? 1
      : value === 'max'
        ? Infinity
        : typeof value === 'number' || typeof value === 'string'
          ? Number(value)
          : NaN;
  if (!(factor > 0)) throw new InputError(`${JSON.stringify(value)} is not "realtime", "max" or a factor above 0.`);
  return factor;
}

/** Editors add attributes of their own, so only near misses are worth a word. */
function misspellings(attributes: Readonly<Record<string, unknown>>): string[] {
  return Object.keys(attributes).flatMap((name) => {
    const [near] = OURS.includes(name) ? [] : nearestNames(name, OURS);
    return near ? [`The launch attribute "${name}" is ignored. Did you mean "${near}"?`] : [];
  });
}

export function readLaunchOptions(attributes: Readonly<Record<string, unknown>>): LaunchOptions {
  const read = <T>(name: string, parse: (value: unknown) => T): T | undefined => {
    const value = attributes[name];
    try {
      return value === undefined || value === null || value === '' ? undefined : parse(value);
    } catch (error) {
      throw new InputError(`Launch attribute "${name}": ${messageOf(error)}`);
    }
  };
  const [named, cwd] = [read('program', readText), read('cwd', readText)];
  if (named === undefined)
    throw new InputError('Launch attribute "program" is missing: give the path of a source, a HEX file or a raw dump.');
  const program = path.resolve(cwd ?? '', named);
  const absolute = (file: string): string => path.resolve(cwd ?? path.dirname(program), file);
  const readFile = (value: unknown): string => absolute(readText(value));
  const note = read('device', (name) => deviceNote(String(name)));
  return {
    program,
    stopOnEntry: read('stopOnEntry', (value) => readChoice(value, [true, false])) ?? true,
    noDebug: attributes.noDebug === true,
    device: read('device', readDevice),
    defaultDevice: read('defaultDevice', readDevice),
    includePaths: read('includePaths', readPaths)?.map(absolute),
    defines: read('defines', readDefines),
    clock: read('clock', readClock) ?? DEFAULT_CLOCK_HZ,
    watchdog: read('watchdog', (value) => readChoice(value, ['software', 'hardware'])) ?? 'software',
    stimulus: read('stimulus', readFile),
    eeprom: read('eeprom', readFile),
    speed: read('speed', readSpeed) ?? 1,
    test: read('test', readText),
    notes: [...misspellings(attributes), ...(note ? [note] : [])],
    attributes,
  };
}
