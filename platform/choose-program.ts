import path from 'node:path';
import type { Diagnostic } from '../core/diagnostics/diagnostic';
import { InputError } from '../core/text/input-error';
import { placeOf } from '../core/text/source-file';
import { combine, type Configuration, type FullConfiguration } from './configuration';
import { namedPath } from './file-names';
import {
  entriesFor,
  findProjectFile,
  type ListedProgram,
  PROJECT_FILE,
  type ProjectFile,
  readProjectFile,
} from './project-file';

/** A program with all that decides how it is built and run. */
export interface ProgramSetup extends FullConfiguration {
  /** The root source or the image: absolute, as the user spells it. */
  readonly file: string;
  /** The program's entry in st6.json, if it has one. */
  readonly listed: ListedProgram | undefined;
}

export interface ProgramRequest {
  /** Picks an entry of st6.json. */
  readonly name?: string;
  /** Flags or launch attributes, which win over st6.json. */
  readonly given: Configuration;
  /** The editor's settings, over which st6.json wins. */
  readonly settings?: Configuration;
}

/**
 * st6.json has a mistake. This is fatal, because building without the file could give a different program from the one
 * that is meant.
 */
export class BrokenProjectError extends InputError {
  constructor(readonly diagnostic: Diagnostic) {
    super(`${placeOf(diagnostic.span)}: ${diagnostic.message}`);
  }
}

function projectAbove(folder: string): ProjectFile | undefined {
  const file = findProjectFile(folder);
  const project = file === undefined ? undefined : readProjectFile(file);
  if (project?.problem) throw new BrokenProjectError(project.problem);
  return project;
}

function entryNamed(name: string, entries: readonly ListedProgram[], owner: string): ListedProgram {
  const entry = entries.find((candidate) => candidate.name === name);
  if (entry) return entry;
  const names = entries.map((other) => `"${other.name}"`).join(', ');
  throw new InputError(`There is no program "${name}" ${owner}.${names && ` There is ${names}.`}`);
}

export function setUp(file: string, listed: ListedProgram | undefined, request: ProgramRequest): ProgramSetup {
  return { ...combine(request.given, listed, request.settings), file, listed };
}

/**
 * The set-up for a root source or an image: from the named entry of st6.json, else from the file's first entry, else
 * without st6.json.
 */
export function programOf(named: string, request: ProgramRequest): ProgramSetup {
  const file = namedPath(named);
  const project = projectAbove(path.dirname(file));
  const entries = project ? entriesFor(project, file) : [];
  const owner = project ? `for ${path.basename(file)} in ${project.path}` : `without an ${PROJECT_FILE}`;
  return setUp(file, request.name === undefined ? entries.at(0) : entryNamed(request.name, entries, owner), request);
}

/** The named program of the st6.json that serves a folder, or all of them. */
export function programsIn(folder: string, request: ProgramRequest): ProgramSetup[] {
  const project = projectAbove(folder);
  if (!project)
    throw new InputError(
      `A file is the missing required argument, with no ${PROJECT_FILE} in this folder or above it.`,
    );
  const { name } = request;
  const entries = name === undefined ? project.programs : [entryNamed(name, project.programs, `in ${project.path}`)];
  if (entries.length === 0) throw new InputError(`Name a file: ${project.path} lists no program.`);
  return entries.map((entry) => setUp(entry.main, entry, request));
}

/** THERMO.ASM gives THERMO.HEX, and sums.asm gives sums.hex. */
export function hexBeside(source: string): string {
  const { dir, name, ext } = path.parse(source);
  return path.join(dir, name + (/[A-Z]/.test(ext) ? '.HEX' : '.hex'));
}
