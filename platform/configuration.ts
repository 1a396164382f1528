import path from 'node:path';
import type { AssembleOptions } from '../core/assembler/assembly';
import { readChoice, readClock, readDefines, readDevice, readPaths, readText } from '../core/assembler/options';
import type { WatchdogOption } from '../core/devices/peripherals/watchdog';
import { InputError, messageOf } from '../core/text/input-error';
import { DEFAULT_CLOCK_HZ } from '../core/text/quantities';

export const WATCHDOG_OPTIONS: readonly WatchdogOption[] = ['software', 'hardware'];

/** What one source of options says of a program: the flags or launch attributes, st6.json, or the editor's settings. */
export interface Configuration extends Pick<AssembleOptions, 'device' | 'defaultDevice' | 'includePaths' | 'defines'> {
  readonly clock?: number;
  readonly watchdog?: WatchdogOption;
  /** The path of the circuit file. */
  readonly circuit?: string;
}

export type FullConfiguration = Configuration & Required<Pick<Configuration, 'clock' | 'watchdog'>>;

/**
 * Merges layers of options, in which an earlier layer wins. Constants are merged name by name, and include paths are
 * searched layer by layer.
 */
export function combine(...given: readonly (Configuration | undefined)[]): FullConfiguration {
  const layers = given.filter((layer) => layer !== undefined);
  const first = <Key extends keyof Configuration>(key: Key): Configuration[Key] =>
    layers.find((layer) => layer[key] !== undefined)?.[key];
  const defines: [string, number][] = [];
  for (const layer of layers) {
    const taken = new Set(defines.map(([name]) => name.toLowerCase()));
    defines.push(...Object.entries(layer.defines ?? {}).filter(([name]) => !taken.has(name.toLowerCase())));
  }
  return {
    device: first('device'),
    defaultDevice: first('defaultDevice'),
    includePaths: layers.flatMap(({ includePaths = [] }) => includePaths),
    defines: Object.fromEntries(defines),
    clock: first('clock') ?? DEFAULT_CLOCK_HZ,
    watchdog: first('watchdog') ?? 'software',
    circuit: first('circuit'),
  };
}

/** Reads the members of an object, and names the one that is wrong: `Launch attribute "clock": ...` */
export function memberReader(
  values: unknown,
  kind: string,
): <T>(name: string, parse: (value: unknown) => T) => T | undefined {
  return (name, parse) => {
    const value = (values as Readonly<Record<string, unknown>> | undefined)?.[name];
    try {
      return value === undefined || value === null || value === '' ? undefined : parse(value);
    } catch (error) {
      throw new InputError(`${kind} "${name}": ${messageOf(error)}`);
    }
  };
}

/** Reads the options from launch attributes, or from settings that an editor passes on under the same names. */
export function readConfiguration(values: unknown, kind: string, base: string): Configuration {
  const read = memberReader(values, kind);
  return {
    device: read('device', readDevice),
    defaultDevice: read('defaultDevice', readDevice),
    includePaths: read('includePaths', readPaths)?.map((folder) => path.resolve(base, folder)),
    defines: read('defines', readDefines),
    clock: read('clock', readClock),
    watchdog: read('watchdog', (value) => readChoice(value, WATCHDOG_OPTIONS)),
    circuit: read('circuit', (value) => path.resolve(base, readText(value))),
  };
}
