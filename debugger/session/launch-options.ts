import path from 'node:path';
import { readChoice, readInteger, readText } from '../../core/assembler/options';
import { deviceNote } from '../../core/devices/catalog';
import { MAX_ROM_SIZE } from '../../core/isa/memory-map';
import { InputError } from '../../core/text/input-error';
import { nearestNames } from '../../core/text/nearest';
import { programOf } from '../../platform/choose-program';
import { type FullConfiguration, memberReader, readConfiguration } from '../../platform/configuration';
import type { FindingAttribute } from '../protocol';
import { readFinding } from './finding';

export interface LaunchOptions extends FullConfiguration {
  readonly program: string;
  /** The address of the first byte of a raw or text dump. */
  readonly base: number | undefined;
  readonly stopOnEntry: boolean;
  readonly noDebug: boolean;
  readonly stimulus: string | undefined;
  readonly eeprom: string | undefined;
  /** Emulated seconds for each real one. */
  readonly speed: number;
  readonly test: string | undefined;
  readonly finding: FindingAttribute | undefined;
  /** Messages to print in the console. */
  readonly notes: readonly string[];
  /** The attributes as the client sent them, for a restart request that has none. */
  readonly attributes: Readonly<Record<string, unknown>>;
}

const OURS = [
  'program',
  'programName',
  'base',
  'stopOnEntry',
  'device',
  'defaultDevice',
  'includePaths',
  'defines',
  'clock',
  'watchdog',
  'circuit',
  'stimulus',
  'eeprom',
  'speed',
  'test',
  'finding',
  'cwd',
];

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

/** Reports misspelt attributes. Editors add attributes of their own, so only near misses of ours are reported. */
function misspellings(attributes: Readonly<Record<string, unknown>>): string[] {
  return Object.keys(attributes).flatMap((name) => {
    const [near] = OURS.includes(name) ? [] : nearestNames(name, OURS);
    return near ? [`The launch attribute "${name}" is ignored. Did you mean "${near}"?`] : [];
  });
}

const PATHS = ['program', 'cwd', 'stimulus', 'eeprom', 'includePaths'];

function withPaths(
  attributes: LaunchOptions['attributes'],
  toPath: (named: string) => string,
): LaunchOptions['attributes'] {
  const convert = (value: unknown): unknown =>
    typeof value === 'string' ? toPath(value) : Array.isArray(value) ? value.map(convert) : value;
  return Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [name, PATHS.includes(name) ? convert(value) : value]),
  );
}

/** `toPath` reads the client's way to name a file, which may be a URI. */
export function readLaunchOptions(
  given: LaunchOptions['attributes'],
  toPath: (named: string) => string,
): LaunchOptions {
  const attributes = withPaths(given, toPath);
  const read = memberReader(attributes, 'Launch attribute');
  const [named, cwd] = [read('program', readText), read('cwd', readText)];
  if (named === undefined)
    throw new InputError('Launch attribute "program" is missing: give the path of a source, a HEX file or a raw dump.');
  const program = path.resolve(cwd ?? '', named);
  const folder = cwd ?? path.dirname(program);
  const readFile = (value: unknown): string => path.resolve(folder, readText(value));
  const setup = programOf(program, {
    name: read('programName', readText),
    given: readConfiguration(attributes, 'Launch attribute', folder),
    settings: readConfiguration(attributes.editorSettings, 'Setting', folder),
  });
  const note = read('device', (name) => deviceNote(String(name)));
  const finding = read('finding', (value) => readFinding(value, (file) => readFile(toPath(readText(file)))));
  return {
    ...setup,
    program: setup.file,
    base: read('base', (value) => readInteger(value, 0, MAX_ROM_SIZE - 1)),
    stopOnEntry: read('stopOnEntry', (value) => readChoice(value, [true, false])) ?? !finding,
    noDebug: attributes.noDebug === true,
    stimulus: read('stimulus', readFile),
    eeprom: read('eeprom', readFile),
    speed: read('speed', readSpeed) ?? 1,
    test: read('test', readText),
    finding,
    notes: [
      ...misspellings(attributes),
      note,
      setup.listed && `The program is ${setup.listed.name}, of st6.json.`,
    ].filter((text) => text !== undefined),
    attributes,
  };
}
