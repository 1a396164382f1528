import path from 'node:path';
import { readChoice, readClock, readDefines, readDevice, readPaths, readText } from '../core/assembler/options';
import type { Diagnostic } from '../core/diagnostics/diagnostic';
import { InputError } from '../core/text/input-error';
import { fieldsOf, JsonError, type JsonNode, parseJson, readNode, spanIn } from '../core/text/json';
import { LIMITS } from '../core/text/limits';
import type { Span } from '../core/text/source-file';
import { type Configuration, WATCHDOG_OPTIONS } from './configuration';
import { isFile, isSameFile } from './file-identity';
import { locateFile } from './file-names';
import { readTextFile } from './read-file';

export const PROJECT_FILE = 'st6.json';

/** An entry of st6.json. Its paths are absolute. */
export interface ListedProgram extends Configuration {
  readonly name: string;
  readonly main: string;
  readonly output: string | undefined;
  readonly deviceAt: Span | undefined;
}

export interface ProjectFile {
  readonly path: string;
  /** Empty if there is a problem. */
  readonly programs: readonly ListedProgram[];
  readonly problem: Diagnostic | undefined;
}

const EXAMPLE = '{"version": 1, "programs": [{"main": "main.asm"}]}';
const PROGRAM_KEYS = ['name', 'main', 'device', 'defines', 'includePaths', 'clock', 'watchdog', 'output', 'circuit'];

function readProgram(entry: JsonNode, file: string, text: string): ListedProgram {
  const fields = fieldsOf(entry, PROGRAM_KEYS, '{"main": "main.asm"}');
  const read = <T>(key: string, parse: (value: unknown) => T): T | undefined => {
    const node = fields.get(key);
    return node && readNode(node, parse);
  };
  const folder = path.dirname(file);
  const absolute = (name: string): string => path.resolve(folder, name.replaceAll('\\', '/'));
  const main = read('main', (value) => {
    const found = locateFile(readText(value), folder);
    if (!found) throw new InputError(`There is no file ${absolute(readText(value))}.`);
    return found;
  });
  if (!main) throw new JsonError(entry, 'A program needs "main", the path of its root source.');
  const device = fields.get('device');
  return {
    name: read('name', readText) || String(fields.get('main')?.value),
    main,
    device: read('device', readDevice),
    deviceAt: device && spanIn(file, text, device),
    defines: read('defines', readDefines),
    includePaths: read('includePaths', readPaths)?.map(absolute),
    clock: read('clock', readClock),
    watchdog: read('watchdog', (value) => readChoice(value, WATCHDOG_OPTIONS)),
    output: read('output', (value) => absolute(readText(value))),
    circuit: read('circuit', (value) => locateFile(readText(value), folder) ?? absolute(readText(value))),
  };
}

/** Throws a JsonError. */
export function readPrograms(file: string, text: string): ListedProgram[] {
  const whole = parseJson(text);
  const fields = fieldsOf(whole, ['version', 'programs', '$schema'], EXAMPLE);
  const [version, list] = [fields.get('version'), fields.get('programs')];
  if (version && version.value !== 1)
    throw new JsonError(version, 'Only "version": 1 can be read. A later one needs a newer release.');
  if (list?.type !== 'array') throw new JsonError(list ?? whole, `"programs" must be a list, as in ${EXAMPLE}.`);
  const names = new Set<string>();
  return (list.children ?? []).map((entry) => {
    const program = readProgram(entry, file, text);
    if (names.has(program.name))
      throw new JsonError(entry, `Two programs are called "${program.name}". Give each a "name" of its own.`);
    names.add(program.name);
    return program;
  });
}

export function readProjectFile(file: string): ProjectFile {
  let text = '';
  try {
    text = readTextFile(file, LIMITS.projectBytes);
    return { path: file, programs: readPrograms(file, text), problem: undefined };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const span = spanIn(file, text, error instanceof JsonError ? error.at : { offset: 0, length: 0 });
    const message =
      error instanceof JsonError ? error.message.replace(/^./, (first) => first.toUpperCase()) : error.message;
    return { path: file, programs: [], problem: { code: 'bad-project', severity: 'error', message, span } };
  }
}

/** The path of the nearest st6.json, in this folder or above. */
export function findProjectFile(folder: string): string | undefined {
  const [file, above] = [path.join(folder, PROJECT_FILE), path.dirname(folder)];
  if (isFile(file)) return file;
  return above === folder ? undefined : findProjectFile(above);
}

/** The entries that have this file as their root source, or as their image. */
export function entriesFor({ programs }: ProjectFile, file: string): ListedProgram[] {
  const isSame = (other: string | undefined): boolean => other !== undefined && isSameFile(other, file);
  // Two links to one source count as two programs, so an entry with exactly this path comes first.
  return programs
    .filter(({ main, output }) => isSame(main) || isSame(output))
    .sort((left, right) => Number(right.main === file) - Number(left.main === file));
}
